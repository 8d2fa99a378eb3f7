"""Some parameters of a fluid against measured pressure drops, and the search for a start."""

import copy
from collections.abc import Mapping, Sequence

import numpy as np

from rheoduct._lab.calibration.loop import Loop
from rheoduct._lab.fit.least_squares import BEST_PRECISION, Problem, minimise
from rheoduct._lab.fit.parameters import parameters_of, values_of
from rheoduct._lab.fit.variables import variable_for
from rheoduct._support.convert import Array
from rheoduct._support.errors import ConvergenceError

_SURVEY_POINTS, _SURVEY_TRIALS, _SCAN_TRIALS = 40, 512, 145
_STARTS, _MOST_CORRECTIONS = 5, 40


class LoopProblem(Problem):
    step = 1e-4  # A line's own iterations leave noise of about 1e-9.

    def __init__(self, loops: Sequence[Loop], names: Sequence[str]) -> None:
        self.loops, self.names = list(loops), list(names)
        metadata, given = parameters_of(loops[0].fluid), values_of(loops[0].fluid)
        stress, rate = (np.concatenate(v) for v in zip(*map(Loop.wall_scales, loops), strict=True))
        self.stresses = stress
        super().__init__(
            [variable_for(k, metadata[k], stress, rate, start=float(given[k])) for k in names]
        )
        self.start = self.trials({name: np.array([given[name]]) for name in names})[0]

    def log_ratios(self, values: Mapping[str, Array]) -> Array:
        try:
            return np.hstack(
                [np.log(loop.drops(values) / loop.pressure_drop) for loop in self.loops]
            )
        except ConvergenceError:
            # A wild trial must not end the search: halve the batch until it stands alone.
            if (count := len(next(iter(values.values())))) == 1:
                return np.full((1, sum(len(loop.flow_rate) for loop in self.loops)), np.nan)
            halves = slice(count // 2), slice(count // 2, None)
            return np.vstack(
                [self.log_ratios({k: v[half] for k, v in values.items()}) for half in halves]
            )

    def starts(self) -> Array:
        """The given start, and the best of a survey that needs no gradient there.

        There is none where an onset lies above all the data, or the polymer is saturated at each.
        """
        from scipy.stats import qmc

        survey = copy.copy(self)
        survey.loops = [loop.thinned(_SURVEY_POINTS) for loop in self.loops]
        is_log = np.array([each.kind == "positive" for each in self.variables])
        points = qmc.Sobol(len(is_log), seed=0).random(_SURVEY_TRIALS)
        # What is measured in pascals lies near the wall stresses; of the rest, little is known.
        metadata = parameters_of(self.loops[0].fluid)
        is_stress = np.array([metadata[name]["unit"] == "Pa" for name in self.names])
        centre = np.where(is_stress, np.log(np.median(self.stresses)), (self.low + self.high) / 2)
        widest = np.minimum(self.high, np.maximum(10, 2 * self.start))
        trials = np.vstack(
            [
                np.where(
                    is_log,
                    centre + np.where(is_stress, 8, width) * (points - 0.5),
                    self.low + (widest - self.low) * points ** np.where(is_stress, 3, 1),
                )
                for width in (8, 28)
            ]
        ).clip(self.low, self.high)
        costs = survey.costs(trials)
        chosen = [survey._scanned(self.start), survey._scanned(trials[np.argmin(costs)])]
        # Trials that cost the same lie on one plateau.
        _, distinct = np.unique(np.log(costs + 1e-300).round(2), return_index=True)
        return np.vstack([self.start, *chosen, trials[distinct[:_STARTS]]])

    def _scanned(self, trial: Array) -> Array:
        """The trial after each variable in turn has taken its best value over its whole range."""
        for k in [*range(len(trial))] * 2:
            scan = np.tile(trial, (_SCAN_TRIALS + 1, 1))
            scan[1:, k] = np.linspace(self.low[k], self.high[k], _SCAN_TRIALS)
            trial = scan[np.argmin(self.costs(scan))]
        return trial

    def corrected_towards(self, real: Sequence[Loop], best: Array) -> Array:
        """The best trial for the `real` loops, for which this problem's stand in.

        The measurements are scaled by the ratio of the stand-ins' drops to the real ones, and
        fitted again, until that ratio has settled. Afterwards `residuals` are the real ones.
        """
        for _ in range(_MOST_CORRECTIONS):
            values = {name: float(value) for name, value in self.values(best).items()}
            before = self.residuals(best)
            for k, loop in enumerate(real):
                ratio = self.loops[k].drops(values) / loop.drops(values)
                scaled = loop.pressure_drop * np.where(ratio > 0, ratio, 1)
                self.loops[k] = self.loops[k]._replace(pressure_drop=scaled)
            after = self.residuals(best)
            if np.std(after - before) + abs(np.mean(after - before)) < max(
                BEST_PRECISION, np.std(after) / 50
            ):
                return best
            best = minimise(self, best[None], "The calibration")
        raise ConvergenceError(
            "The calibration did not settle on a flow curve for this section. Start from a fit to "
            "a rheometer's curve, or fit fewer parameters."
        )

    def with_idle_ones_unmoved(self, best: Array) -> Array:
        """A parameter on which nothing depends keeps the value that it was given."""
        for k in range(len(best)):
            unmoved = np.where(np.arange(len(best)) == k, self.start, best)
            before, after = self.costs(np.array([best, unmoved]))
            best = unmoved if after <= before * (1 + 1e-9) else best
        return best
