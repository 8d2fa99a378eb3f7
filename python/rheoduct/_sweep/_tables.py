"""Summaries as a table, with a row for each statistic and a column for each output."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rheoduct._support.tables import heading, html_table, write_csv

_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)


def as_table(
    summaries: Mapping[Any, Any], units: Mapping[Any, tuple[str, float]] | None = None
) -> tuple[list[str], list[list[Any]]]:
    """The headings and the rows. `units` gives an output a symbol, and that unit's size in SI."""
    headings, columns = ["statistic"], []
    for name, summary in summaries.items():
        symbol, size = (units or {}).get(name, (summary._unit or "", 1.0))
        headings.append(heading(str(name), symbol))
        columns.append(_statistics(summary, size))
    labels = dict.fromkeys(label for column in columns for label in column)
    return headings, [[label, *(column.get(label) for column in columns)] for label in labels]


def _statistics(summary: Any, size: float) -> dict[str, Any]:
    values = {name: getattr(summary, name) for name in ("mean", "mean_error", "std", "minimum")}
    values |= {f"{percent}%": summary.quantile(percent / 100) for percent in _PERCENTILES}
    values["maximum"] = summary.maximum
    totals = summary.total_sensitivity or {}
    return (
        {"count": summary.count, "invalid": summary.invalid}
        | {label: value / size for label, value in values.items()}
        | {f"sensitivity to {name}": share for name, share in summary.sensitivity.items()}
        | {f"total sensitivity to {name}": share for name, share in totals.items()}
    )


class Tabular:
    """The tables of one summary or of several."""

    def _summaries(self) -> Mapping[Any, Any]:
        raise NotImplementedError

    def to_dataframe(self) -> Any:
        """The statistics as a pandas DataFrame, laid out as by ``DataFrame.describe``.

        Returns
        -------
        pandas.DataFrame
            A column for each output (``"value"`` for a model with one), and the rows ``count``,
            ``invalid``, ``mean``, ``mean_error``, ``std``, ``minimum``, ``1%`` to ``99%``,
            ``maximum``, ``sensitivity to`` each input and, if it was asked for, ``total
            sensitivity to`` each. ``attrs["units"]`` holds the SI unit of each output that the
            model gave as a pint quantity.

        Raises
        ------
        ImportError
            Without pandas.

        Examples
        --------
        >>> import rheoduct as rd
        >>> from scipy import stats
        >>> table = rd.sweep(lambda x: x, {"x": stats.uniform(0, 10)}, 100_000).to_dataframe()
        >>> table.loc[["5%", "95%"], "value"].round(1).tolist()
        [0.5, 9.5]
        """
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_dataframe needs pandas: pip install pandas") from error
        summaries = self._summaries()
        (title, *_), rows = as_table(summaries)
        index = pandas.Index([row[0] for row in rows], name=title)
        frame = pandas.DataFrame([row[1:] for row in rows], index, list(summaries), float)
        frame.attrs["units"] = {name: s._unit for name, s in summaries.items() if s._unit}
        return frame

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the table of `to_dataframe`, with every digit. It needs no pandas.

        A name that a spreadsheet would take for a formula stays text.

        Parameters
        ----------
        path : str or path-like
            The file, which is replaced whole or not at all.

        Raises
        ------
        OSError
            If it cannot be written.

        Examples
        --------
        >>> import rheoduct as rd
        >>> from scipy import stats
        >>> x = rd.sweep(lambda x: x, {"x": stats.uniform(0, 10)}, 100_000)
        >>> x.to_csv("x.csv")
        """
        write_csv(Path(path), *as_table(self._summaries()))

    def _repr_html_(self) -> str:
        return html_table(*as_table(self._summaries()))
