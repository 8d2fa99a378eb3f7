"""A result with everything that is needed to check it."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import rheoduct
from rheoduct._report import files
from rheoduct._report.blocks import Block, Draw, Grid, Rows
from rheoduct._report.inputs import Given, input_grid, input_rows
from rheoduct._report.sources import Source
from rheoduct._support.files import write_atomically
from rheoduct._support.tables import html_table, html_text, printable, text_table

FileName = str | os.PathLike[str]
Show = Callable[..., str]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sheet:
    """A calculation sheet: a result with its inputs and its warnings, ready to be shown or saved.

    It comes from `Case.sheet`, `Case.sweep_sheet` or `calculate`. ``print`` shows its tables, as
    does a notebook.

    Attributes
    ----------
    title : str
    result : object
        What was calculated, such as a `CaseSolution`, a `FitResult` or the `Summaries` of a sweep.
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
    >>> next(iter(sheet.plots)), sheet.notes
    ('pressure', ())
    """

    title: str = ""
    result: Any = None
    blocks: Sequence[Block] = ()
    notes: Sequence[str] = ()
    plots: Mapping[str, Draw] = field(default_factory=dict)
    _data: Mapping[str, Any] = field(default_factory=dict)
    _table: Callable[[], Rows] | None = None
    # The fluids, lines and so on by their names, and the inputs as they were typed.
    _records: Mapping[str, Any] = field(default_factory=dict)
    _found: Sequence[Any] = ()  # Records that are results, but have laws: a fitted fluid.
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

    def write_report(self, path: FileName, *, title: str | None = None) -> None:
        """Save the calculation report, as ``--report`` does: one HTML file that needs no network.

        It holds every warning, the results, the plots, every input as it was given and in SI units,
        the laws with their sources and ranges, the version, and the files of a case.

        Parameters
        ----------
        path : str or path-like
            The file, which is replaced whole or not at all.
        title : str, optional
            By default, the sheet's own.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> rd.read_case(files("rheoduct.cli") / "example.toml").sheet().write_report("calc.html")
        """
        from rheoduct._report import laws, page

        text = page.render(
            title=self.title if title is None else title,
            notes=self.notes,
            results=self.blocks,
            plots=self.plots,
            inputs=self.inputs,
            laws=laws.laws_used({**self._records, "": self._found}, self._data.get("laws", ())),
            sources=self._sources,
            command=self._command,
        )
        write_atomically(Path(path), text.encode())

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
        as_text = partial(printable, keep="\n")
        return "\n\n".join(x.rstrip() for x in self._shown(as_text, text_table, as_text))

    def _repr_html_(self) -> str:
        def inside(tag: str, text: str) -> str:
            return f"<{tag}>{html_text(text)}</{tag}>"

        return "\n".join(self._shown(partial(inside, "p"), html_table, partial(inside, "pre")))

    def _shown(self, sentence: Show, table: Show, verbatim: Show) -> Iterator[str]:
        for block in (self.title, *self.blocks, *(f"Warning: {note}" for note in self.notes)):
            if isinstance(block, Grid):
                yield from [sentence(block.title)] * bool(block.title)
                yield table(block.headings, block.rows, left=block.left)
            elif block:
                yield sentence(block) if isinstance(block, str) else verbatim(block.text)
