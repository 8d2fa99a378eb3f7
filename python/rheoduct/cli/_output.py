"""What every command does with its result: print it, save it, and give its warnings as notes."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from rheoduct._support.wording import in_case_terms
from rheoduct.cli._files import check_csv, check_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._terminal import complain, say, show_json, show_table

if TYPE_CHECKING:
    from rheoduct import Sheet


@dataclass
class Output:
    """The files are checked before the work is done, and never replace one that it `reads`."""

    json: bool
    plot: Path | None = None
    csv: Path | None = None
    reads: Sequence[Path | None] = ()
    reword: Callable[[str], str] = in_case_terms

    def __enter__(self) -> Self:
        check_plot(self.plot)
        check_csv(self.csv, *self.reads)
        self._stack = ExitStack()
        self._notes = self._stack.enter_context(taking_notes(self.reword))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def deliver(
        self, sheet: "Sheet", plot_kind: str | None = None, *, inputs: bool = False
    ) -> None:
        check_csv(self.csv, *sheet.files)
        sheet = replace(sheet, notes=self._notes.texts())
        if self.plot:
            sheet.write_plot(self.plot, plot_kind)
        if self.csv:
            sheet.write_csv(self.csv)
        if self.json:
            show_json(sheet.to_dict() | {"notes": self._notes.texts()})
        else:
            title = [f"{sheet.title}\n"] if sheet.title else []
            for block in (*title, *([sheet.inputs] if inputs else []), *sheet.blocks):
                if text := block if isinstance(block, str) else block.title:
                    say(text)
                if not isinstance(block, str):
                    show_table(block.headings, block.rows, left=block.left)
        for text in self._notes.texts():
            complain("note", text)
