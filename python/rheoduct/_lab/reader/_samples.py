"""Names the blocks of a file, and picks the one that was asked for, or its only flow curve."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from rheoduct._support.errors import FlowCurveError
from rheoduct._support.wording import counted, listed

from ._blocks import divide, overlap
from ._header import Column
from ._holds import SHORTEST_SWEEP, Block
from ._kinds import Kind, kind_of
from ._numbers import as_text
from ._parts import Part
from ._tables import MAX_TABLES, Table

SampleChoice = str | int | Sequence[str | int] | None
_LISTED = 20
# These do have a stress for each of several steady rates, for a user who asks for it by name.
_CURVES_OF_SORTS = (Kind.CALIBRATION, Kind.PRESHEAR, Kind.TEMPERATURE, Kind.SWITCHING)


@dataclass
class Sample:
    """`aliases` name it if its `labels` are those of another. `inferred` is its `Block`'s."""

    labels: list[str]
    aliases: list[str]
    parts: list[Part]
    inferred: Kind | None = None
    name: str = ""

    @cached_property
    def kind(self) -> Kind:
        return self.inferred or kind_of(self.parts)


def find_samples(tables: list[Table]) -> list[Sample]:
    samples: list[Sample] = []
    several_sheets = len({table.sheet.name for table in tables}) > 1
    for table in tables:
        for columns in table.header.curves:
            for block in divide(table, columns):
                sample = sample_of(block, table.sheet.name if several_sheets else "")
                if samples and _continues(samples[-1], sample):
                    last = samples.pop()
                    sample = Sample(last.labels, last.aliases, last.parts + sample.parts)
                samples.append(sample)
            if len(samples) > MAX_TABLES:
                raise FlowCurveError(f"it has more than the limit of {MAX_TABLES:,} samples")
    name_samples(samples)
    return samples


def sample_of(block: Block, sheet: str) -> Sample:
    table, preamble = block.part.table, block.part.table.preamble
    column = _column_label(table, block.part.columns)
    labels = [sheet, preamble.sample, preamble.title, column, block.label]
    return Sample(
        [text.lstrip("# ") for text in labels if text],
        [text for text in preamble.other_names if text],
        [block.part],
        block.inferred,
    )


def _column_label(table: Table, columns: dict[str, Column]) -> str:
    """The name of one of several curves that stand side by side."""
    if len(table.header.curves) == 1:
        return ""
    own = [
        column
        for column in columns.values()
        if sum(column in curve.values() for curve in table.header.curves) == 1
    ]
    above = [as_text(table.above.cell(c.position)) for c in own] if table.above else []
    qualifiers = [column.heading.qualifier for column in own]
    return next((label for label in qualifiers + above if label), "")


def _continues(previous: Sample, sample: Sample) -> bool:
    """Whether a header is only repeated, as at a page break, in the middle of one sweep."""
    last, part = previous.parts[-1], sample.parts[0]
    return (
        last.table is not part.table
        and last.table.sheet is part.table.sheet
        and len(part.table.header.curves) == 1
        and {*sample.labels, *sample.aliases} <= {*previous.labels, *previous.aliases}
        and not overlap(previous.parts[0], part)
        and not overlap(last, part)
        and (
            min(len(last.rows), len(part.rows)) < SHORTEST_SWEEP
            or (kind_of([last]) == sample.kind and not _has_own_settings(last, part))
        )
    )


def _has_own_settings(last: Part, part: Part) -> bool:
    """Whether a key that is not understood, such as that of an interval, has changed."""
    return part.is_foreign and bool(
        set(part.table.preamble.settings) - set(last.table.preamble.settings)
    )


def name_samples(samples: list[Sample]) -> None:
    """Name each sample by the labels that set it apart from the others."""
    counts = Counter(tuple(sample.labels) for sample in samples)
    candidates = [
        [*sample.labels, *sample.aliases * (counts[tuple(sample.labels)] > 1)] for sample in samples
    ]
    if len(samples) > 1 and not any(candidates):
        candidates = [list(sample.parts[0].table.preamble.settings) for sample in samples]
    shared = set.intersection(*map(set, candidates))
    seen: Counter[str] = Counter()
    for number, (sample, labels) in enumerate(zip(samples, candidates, strict=True), 1):
        own = [label for label in dict.fromkeys(labels) if label not in shared][:4]
        name = " / ".join(own or sample.labels) or (f"block {number}" if len(samples) > 1 else "")
        seen[name] += 1
        sample.name = name if seen[name] == 1 else f"{name} #{seen[name]}"


def choose(
    samples: list[Sample], wanted: SampleChoice, *, trusting: bool
) -> tuple[list[Sample], list[str]]:
    """The samples to read, and what to warn of. With `trusting`, the user named the columns."""
    if wanted is None:
        return _only_curve(samples, trusting)
    several = isinstance(wanted, Sequence) and not isinstance(wanted, str)
    names = [str(one) for one in wanted] if several else [str(wanted)]  # type: ignore[union-attr]
    if not names:
        raise ValueError("sample must name at least one sample")
    chosen = list({id(found := _find(samples, name)): found for name in names}.values())
    return chosen, _objections(chosen, trusting)


def _only_curve(samples: list[Sample], trusting: bool) -> tuple[list[Sample], list[str]]:
    curves = [sample for sample in samples if sample.kind is Kind.FLOW]
    if len(curves) > 1:
        others = [sample for sample in samples if sample.kind is not Kind.FLOW]
        rest = f"; it also holds {listed(_kinds(others))}" if others else ""
        raise FlowCurveError(
            f"there are {len(curves)} samples; choose with sample=, from "
            f"{_listing(samples, curves)}{rest}"
        )
    if curves:
        return curves, [
            f"lines {sample.parts[0].rows[0].line} to {sample.parts[0].rows[-1].line} were left "
            f"out, as they are {sample.kind}"
            for sample in samples
            if sample.inferred not in (None, Kind.FLOW)
        ][:3]
    first = samples[0]
    if len(samples) == 1 and (first.kind is Kind.EMPTY or _is_overruled(first, trusting)):
        return samples, _objections(samples, trusting)
    held = _listing(samples, samples) if len(samples) > 1 else first.kind
    advice = ""
    if sum(sample.kind is Kind.HOLD for sample in samples) > 2:
        advice = "; steps at different rates make a curve if they are listed together in sample="
    elif len(samples) == 1 and first.kind in _CURVES_OF_SORTS:
        advice = f"; to read it all the same, give sample={first.name or 1!r}"
    raise FlowCurveError(f"there is no flow curve; the file holds {held}{advice}")


def _is_overruled(sample: Sample, trusting: bool) -> bool:
    return trusting and sample.kind is Kind.OSCILLATION


def _kinds(samples: list[Sample]) -> list[str]:
    return list(dict.fromkeys(str(sample.kind) for sample in samples))


def _objections(chosen: list[Sample], trusting: bool) -> list[str]:
    """Refuse what is no flow curve, unless it is one of sorts: that gets a warning."""
    others = [sample for sample in chosen if sample.kind not in (Kind.FLOW, Kind.EMPTY)]
    if not others:
        return []
    first = others[0]
    verdict = f"{repr(first.name[:80]) if first.name else 'it'} is {first.kind}"
    if len(_kinds(chosen)) > 1:
        raise FlowCurveError(f"{verdict}, and cannot be pooled with a test of another kind")
    if first.kind is Kind.HOLD and len(chosen) > 1:
        if kind_of([part for sample in chosen for part in sample.parts]) is not Kind.HOLD:
            return []
    elif first.kind in _CURVES_OF_SORTS or _is_overruled(first, trusting):
        return [f"{verdict}, not a flow curve of the sample"]
    raise FlowCurveError(f"{verdict}, not a flow curve")


def _numbered(samples: list[Sample]) -> bool:
    """Samples go by their place as well, unless that could be taken for a name."""
    return not any(sample.name.isdecimal() for sample in samples)


def _find(samples: list[Sample], name: str) -> Sample:
    folded = name.strip().casefold()
    found = (
        [sample for sample in samples if sample.name == name]
        or [s for s in samples if folded in map(str.casefold, [s.name, *s.labels, *s.aliases])]
        or [s for place, s in enumerate(samples, 1) if str(place) == name and _numbered(samples)]
    )
    if len(found) > 1:  # A sample's name stands for the flow curve among its tests.
        found = [sample for sample in found if sample.kind is Kind.FLOW] or found
    if len(found) != 1:
        problem = f"fits {counted(len(found), 'sample')}" if found else "is not in the file"
        listing = _listing(samples, found or samples)
        raise FlowCurveError(f"sample={name!r} {problem}; choose from {listing}")
    return found[0]


def _listing(samples: list[Sample], shown: list[Sample]) -> str:
    numbered = _numbered(samples)
    places = {id(sample): place for place, sample in enumerate(samples, 1)}
    entries = [
        (f"{places[id(sample)]} or " if numbered else "")
        + repr(sample.name[:80])
        + ("" if sample.kind is Kind.FLOW else f" ({sample.kind})")
        for sample in shown[:_LISTED]
    ]
    more = f" and {len(shown) - _LISTED} more" if len(shown) > _LISTED else ""
    return ", ".join(entries) + more
