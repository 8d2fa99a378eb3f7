"""What a file's patterns, controls and rules make of it at some times.

The controls and rules are left to EPANET: it runs from the start to each time, with the tanks made
so wide that their levels stay where they are.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from rheoduct._network.epanet.project import Project, tell
from rheoduct._network.parts import named
from rheoduct._support.convert import Array, Values

# A link's state within EPANET, which tells these from its closing of itself.
_CLOSED, _OPEN, _ACTIVE = 2, 3, 4
_LONGEST_RUN = 366 * 86400
_WIDE_TANK = 1e7
# The state and the setting of each commanded link, the flows and the heads.
_Snapshot = tuple[Array, Array, Array]


class Moments:
    """Each value has the shape of the times, or is a float if it is the same at all of them.

    With `solves`, `flows` and `heads` hold EPANET's own answer in SI, along a last axis.
    """

    def __init__(self, project: Project, times: Array, *, solves: bool) -> None:
        self._project, self._solves = project, solves
        self._seconds = np.floor(times + 1e-6).astype(np.int64)
        self._start = project.seconds("PATTERNSTART")
        self.pattern = cache(self._pattern)
        self._status, self._setting = map(project.of_links, ("INITSTATUS", "INITSETTING"))
        self._commanded = {link: k for k, link in enumerate(_commanded_links(project))}
        if not (solves or self._commanded):
            return
        seconds, places = np.unique(self._seconds, return_inverse=True)
        found = (self._run_to if self._commanded else self._solve_at)(seconds.tolist())
        self._found, self.flows, self.heads = (
            np.array(each)[places.reshape(times.shape)] for each in zip(*found, strict=True)
        )

    def _pattern(self, number: int) -> Values:
        if number <= 0:
            return 1.0
        project = self._project
        size = project.getpatternlen(number)
        factors = np.array([project.getpatternvalue(number, k + 1) for k in range(size)] or [1.0])
        period = (self._seconds + self._start) // project.seconds("PATTERNSTEP")
        return alike(factors[period % len(factors)])

    def command(self, link: int) -> tuple[Values, Values]:
        """Whether a link is closed, and its setting: NaN for a valve that is fixed open."""
        if link in self._commanded:
            state, setting = np.moveaxis(self._found[..., self._commanded[link], :], -1, 0)
        elif self._project.link_kinds[link] == "PUMP":
            pattern = int(self._project.of_link(link, "LINKPATTERN"))
            speed = self.pattern(pattern) if pattern else self._setting[link] * self._status[link]
            state, setting = np.where(speed > 0, _OPEN, _CLOSED), speed
        else:
            state = (_CLOSED, _OPEN, _ACTIVE)[int(self._status[link])]
            setting = self._setting[link] * (state == _ACTIVE)
        if self._project.link_kinds[link] in ("PIPE", "CVPIPE", "GPV"):
            return alike(state == _CLOSED), np.nan
        if self._project.link_kinds[link] == "PUMP":
            closed = (state == _CLOSED) | (setting <= 0)
            return alike(closed), alike(np.where(closed, 1.0, setting))
        # The toolkit gives a setting of 0 for a valve that has none, as one fixed open or closed.
        is_fixed = (setting == 0) & ((state == _CLOSED) | (state == _OPEN))
        return alike(is_fixed & (state == _CLOSED)), alike(np.where(is_fixed, np.nan, setting))

    def _snapshot(self) -> _Snapshot:
        project, names = self._project, ("PUMP_STATE", "SETTING")
        commands = [[project.of_link(link, name) for name in names] for link in self._commanded]
        flows = project.of_links("FLOW") * project.flow if self._solves else np.zeros(0)
        heads = project.of_nodes("HEAD") * project.length if self._solves else np.zeros(0)
        return np.reshape(commands, (-1, 2)), flows, heads

    def _prepare(self) -> None:
        project, codes = self._project, self._project.codes
        for option, value in (("ACCURACY", 1e-5), ("TRIALS", 200), ("UNBALANCED", 10)):
            project.setoption(getattr(codes, option), value)

    def _solve_at(self, seconds: list[int]) -> Iterator[_Snapshot]:
        self._prepare()
        for second in seconds:
            self._project.set_seconds("PATTERNSTART", self._start + second)
            self._project.initH(self._project.codes.INITFLOW)
            self._project.runH()
            yield self._snapshot()

    def _run_to(self, seconds: list[int]) -> Iterator[_Snapshot]:
        """Stops at the last change before each time, since nothing changes in between."""
        project = self._project
        if seconds[-1] > _LONGEST_RUN:
            raise ValueError(
                f"time must be within a year of the start for a file with controls or rules, which "
                f"are followed from there; got {seconds[-1]} s"
            )
        self._prepare()
        for tank in (k for k, kind in enumerate(project.node_kinds) if kind == "TANK"):
            project.setnodevalue(tank + 1, project.codes.TANKDIAM, _WIDE_TANK)
        project.set_seconds("DURATION", seconds[-1] + 2)
        project.initH(project.codes.INITFLOW)
        now = project.runH()
        if project.count("RULE"):
            now = self._apply_rules(warns=seconds[0] < project.seconds("RULESTEP"))
        done, longest_step = 0, project.seconds("HYDSTEP")
        while True:
            found = self._snapshot() if seconds[done] < now + longest_step else None
            step = project.nextH()
            while found and (seconds[done] < now + step or step == 0):
                yield found
                if (done := done + 1) == len(seconds):
                    return
            now = project.runH()

    def _apply_rules(self, *, warns: bool) -> int:
        """EPANET first looks at its rules after one of their steps, so that is made a second."""
        project, before = self._project, self._snapshot()[0]
        steps = {name: project.seconds(name) for name in ("HYDSTEP", "RULESTEP")}
        for name in reversed(steps):
            project.set_seconds(name, 1)
        project.nextH()
        for name, step in steps.items():
            project.set_seconds(name, step)
        now = int(project.runH())
        after = self._snapshot()[0]
        changed = (before[:, 1] != after[:, 1]) | ((before == _CLOSED) != (after == _CLOSED))[:, 0]
        if warns and changed.any():
            links = (project.link_names[k] for k, row in self._commanded.items() if changed[row])
            tell(
                f"Rules that hold at the start were applied to {named('link', links)}. EPANET "
                f"applies them only {steps['RULESTEP']} s later, so its first answer differs."
            )
        return now


def _commanded_links(project: Project) -> list[int]:
    """Those that controls or rules name. It warns of such as depend on the fluid."""
    codes, commanded, judged = project.codes, set(), set()

    def is_junction(number: int) -> bool:
        return number > 0 and project.node_kinds[number - 1] == "JUNCTION"

    for number in range(1, project.count("CONTROL") + 1):
        _, link, _, node, _ = project.getcontrol(number)
        commanded.add(link)
        if is_junction(node):
            judged.add(link)
    for number in range(1, project.count("RULE") + 1):
        premises, thens, elses, _ = project.getrule(number)
        links = {project.getthenaction(number, k + 1)[0] for k in range(thens)}
        links |= {project.getelseaction(number, k + 1)[0] for k in range(elses)}
        commanded |= links
        for _, kind, which, variable, *_ in (
            project.getpremise(number, k + 1) for k in range(premises)
        ):
            if variable == codes.R_FLOW or (kind == codes.R_NODE and is_junction(which)):
                judged |= links
    if judged:
        names = named("link", (project.link_names[k - 1] for k in sorted(judged)))
        tell(
            f"The controls or rules of {names} watch a junction or a flow. They were settled by "
            "EPANET for the file's water, and stay so whatever fluid is solved."
        )
    return [link - 1 for link in sorted(commanded)]


def alike(values: Values) -> Values:
    """One number, if all are that."""
    array = np.asarray(values)
    first = array.flat[0]
    return first.item() if np.array_equal(array, np.full_like(array, first), True) else array
