"""A result with everything that is needed to check it."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import rheoduct
from rheoduct._report import files
from rheoduct._report.blocks import Block, Draw, Grid, Rows
from rheoduct._report.inputs import Given, input_grid, input_rows
from rheoduct._report.sources import Source
from rheoduct._support.tables import html_table, html_text, printable, text_table, write_atomically

FileName = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sheet:
    """A calculation sheet: a result with its inputs and its warnings, ready to be shown or saved.

    It comes from `Case.sheet` or `Case.sweep_sheet`. ``print`` or a notebook shows its tables.

    Attributes
    ----------
    title : str
    blocks : sequence
        Its sentences, and its tables, which have ``headings`` and ``rows`` of text.
    notes : sequence of str
        Every warning that the calculation gave.
    plots : mapping
        For each kind of plot that suits it, a function that draws it on matplotlib's axes. The
        first is the usual one.

    Examples
    --------
    >>> from importlib.resources import files
    >>> import rheoduct as rd
    >>> sheet = rd.read_case(files("rheoduct.cli") / "example.toml").sheet()
    >>> list(sheet.plots), sheet.notes
    (['pressure', 'profile', 'drag-reduction'], ())
    """

    title: str = ""
    blocks: Sequence[Block] = ()
    notes: Sequence[str] = ()
    plots: Mapping[str, Draw] = field(default_factory=dict)
    _data: Mapping[str, Any] = field(default_factory=dict)
    _table: Callable[[], Rows] | None = None
    # The fluids, lines and so on by their names, and the inputs as they were typed.
    _records: Mapping[str, Any] = field(default_factory=dict)
    _given: Mapping[str, Given] = field(default_factory=dict)
    _sources: Sequence[Source] = ()
    _command: str = ""  # That repeats it.

    @cached_property
    def inputs(self) -> Grid:
        """A table of every input, as it was given and in SI units."""
        return input_grid(self._input_rows)

    @property
    def files(self) -> list[Path]:
        """The files that the calculation read."""
        return [source.path for source in self._sources]

    def to_dict(self) -> dict[str, Any]:
        """The results in SI units, as ``--json`` prints them.

        Returns
        -------
        dict
            With the ``notes``, the ``inputs`` and rheoduct's ``version``.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> result = rd.read_case(files("rheoduct.cli") / "example.toml").sheet().to_dict()
        >>> result["version"] == rd.__version__
        True
        """
        about = {"inputs": self._input_rows, "version": rheoduct.__version__}
        return {**self._data, "notes": list(self.notes), **about}

    def write_csv(self, path: FileName) -> None:
        """Save the table of results, as ``--csv`` does. Any warnings get a last column.

        Parameters
        ----------
        path : str or path-like
            The file, which is replaced whole or not at all.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> rd.read_case(files("rheoduct.cli") / "example.toml").sheet().write_csv("result.csv")
        """
        if self._table is None:
            raise ValueError("this result has no table to save")
        files.save_table(Path(path), self._table(), self.notes)

    def write_plot(self, path: FileName, kind: str | None = None) -> None:
        """Save a plot, as ``--plot`` does. Any warnings are printed below it.

        Parameters
        ----------
        path : str or path-like
            The file, whose ending gives the format, such as ``.png``, ``.svg`` or ``.pdf``.
        kind : str, optional
            One of `plots`. By default, the first.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> rd.read_case(files("rheoduct.cli") / "example.toml").sheet().write_plot("result.png")
        """
        if not self.plots:
            raise ValueError("this result has no plot")
        if kind is not None and kind not in self.plots:
            raise ValueError(f"the kind of plot for this result is one of: {', '.join(self.plots)}")
        draw, form = self.plots[kind or next(iter(self.plots))], Path(path).suffix[1:].lower()
        write_atomically(Path(path), files.picture(draw, form, self.notes))

    @cached_property
    def _input_rows(self) -> list[dict[str, Any]]:
        return input_rows(self._records, self._given)

    def __repr__(self) -> str:
        return f"<Sheet {self.title!r}: print it for its tables>"

    def __str__(self) -> str:
        return "\n\n".join(self._shown(lambda text: printable(text, keep="\n"), text_table))

    def _repr_html_(self) -> str:
        return "\n".join(self._shown(lambda text: f"<p>{html_text(text)}</p>", html_table))

    def _shown(self, sentence: Callable[[str], str], table: Callable[..., str]) -> list[str]:
        parts = []
        for block in (self.title, *self.blocks, *(f"Warning: {note}" for note in self.notes)):
            if text := block if isinstance(block, str) else block.title:
                parts.append(sentence(text))
            if isinstance(block, Grid):
                parts.append(table(block.headings, block.rows, left=block.left))
        return parts
