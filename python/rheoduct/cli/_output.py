"""What every command does with its result: print it, save it, and give its warnings as notes."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from rheoduct._support.wording import in_case_terms
from rheoduct.cli._files import check_file, check_plot
from rheoduct.cli._terminal import complain, show, show_json

if TYPE_CHECKING:
    from rheoduct import Sheet


@dataclass
class Output:
    """The files are checked before the work is done, and never replace one that it `reads`."""

    json: bool
    plot: Path | None = None
    csv: Path | None = None
    report: Path | None = None
    reads: Sequence[Path | None] = ()
    reword: Callable[[str], str] = in_case_terms

    def __enter__(self) -> Self:
        from rheoduct._report import noting

        check_plot(self.plot)
        self._check(self.reads)
        self._stack = ExitStack()
        self._caught = self._stack.enter_context(noting())
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def deliver(
        self,
        sheet: "Sheet",
        plot_kind: str | None = None,
        *,
        inputs: bool = False,
        title: str | None = None,
    ) -> None:
        self._check(sheet.files)
        notes = dict.fromkeys(self.reword(str(each.message)) for each in self._caught)
        sheet = replace(sheet, notes=tuple(notes))
        if self.plot:
            sheet.write_plot(self.plot, plot_kind)
        if self.csv:
            sheet.write_csv(self.csv)
        if self.report:
            sheet.write_report(self.report, title=title)
        if self.json:
            show_json(sheet.to_dict())
        else:
            first = [f"{sheet.title}\n"] if sheet.title else []
            for block in (*first, *([sheet.inputs] if inputs else []), *sheet.blocks):
                show(block)
        for text in sheet.notes:
            complain("note", text)

    def _check(self, reads: Sequence[Path | None]) -> None:
        check_file("--csv", self.csv, [".csv"], reads)
        check_file("--report", self.report, [".html", ".htm"], reads)
