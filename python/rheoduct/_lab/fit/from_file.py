"""What a rheometer's file gives a fit: one curve, or one fluid's at several temperatures."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from rheoduct._fluids import FlowCurve
from rheoduct._lab.fit.temperatures import SAME_TEMPERATURE
from rheoduct._lab.reader import read_flow_curve, read_flow_curves
from rheoduct._support.errors import FlowCurveError
from rheoduct._support.temperature import ZERO_CELSIUS

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_RUN = re.compile(r"(?i)(?:#|^|\b(?:block|test|run|step|interval|sweep|curve|sheet)\W*)\d+$")


def curves_to_fit(path: Path, sample: Any, **options: Any) -> FlowCurve | list[FlowCurve]:
    """Curves that `sample` lists are pooled if they share a temperature, as the reader does it."""
    if isinstance(sample, list) and len(sample) > 1:
        with suppress(FlowCurveError):
            if _span_temperatures(curves := read_flow_curves(path, sample, **options)):
                return curves
    try:
        return read_flow_curve(path, sample, **options)
    except FlowCurveError as error:
        try:
            curves = read_flow_curves(path, sample, **options)
        except FlowCurveError:
            raise error from None
        if _span_temperatures(curves):
            if len(set(map(_material, curves))) == 1:
                return curves
            advice = "To fit across temperatures, give one fluid's name or list its curves there."
        elif all(c.temperature is None and _NUMBER.fullmatch(c.sample.strip("-°")) for c in curves):
            advice = (
                "If those are temperatures, give units={'temperature': 'degC'} to fit them all."
            )
        else:
            raise
        raise FlowCurveError(f"{str(error).rstrip('.')}. {advice}") from None


def _span_temperatures(curves: list[FlowCurve]) -> bool:
    kelvins = np.array([curve.temperature for curve in curves], float)
    return bool(np.ptp(kelvins) > SAME_TEMPERATURE)  # Not with NaN, for one that is unknown.


def _material(curve: FlowCurve) -> str:
    """What its name says beside its temperature or the number of a run."""
    kelvin = curve.temperature or 0.0
    on_scales = np.abs([kelvin, kelvin - ZERO_CELSIUS, 1.8 * kelvin - 459.67])

    def unless_temperature(number: re.Match[str]) -> str:
        miss = np.abs(on_scales - float(number[0].replace(",", "."))).min()
        return "" if miss <= SAME_TEMPERATURE else number[0]

    parts = (_RUN.sub("", part) for part in curve.sample.split(" / "))
    return re.sub(r"[\W_]+", "", _NUMBER.sub(unless_temperature, " ".join(parts))).casefold()
