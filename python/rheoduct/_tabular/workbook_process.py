"""The script that ``workbook`` runs: a workbook on standard input, its cells as JSON out."""

import io
import json
import re
import sys
import zipfile

_UNPACKED_BYTES_PER_CELL = 100
# The BOOLERR and FORMULA records of an xls file, where they hold an error.
_XLS_ERROR = re.compile(
    rb"(\x05\x02\x08\x00.{6})[\x00-\x2b]\x01|(\x06\x00.[\x00-\x20].{6})\x02\x00.(?=...\xff\xff)",
    re.DOTALL,
)

Sheets = list[tuple[str, list[list[float | str]]]]


def _plain(cell: object) -> float | str:
    if type(cell) is float:
        return cell
    is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
    return float(str(cell)) if is_number else str(cell).strip()


def _sheets(data: bytes, max_cells: int) -> Sheets:
    """The parser gives an error value, such as #DIV/0!, as an empty cell. These bring it back."""
    if data.startswith(b"PK"):
        return _parsed(_errors_as_text(data, _UNPACKED_BYTES_PER_CELL * max_cells), max_cells)
    sheets = _parsed(data, max_cells)
    if (marked := _XLS_ERROR.sub(_as_boolean, data)) != data:
        for (_, rows), (_, others) in zip(sheets, _parsed(marked, max_cells), strict=True):
            for row, other in zip(rows, others, strict=True):
                pairs = zip(row, other, strict=True)
                row[:] = ["#ERROR!" if cell == "" != mark else cell for cell, mark in pairs]
    return sheets


def _as_boolean(record: re.Match[bytes]) -> bytes:
    return record[1] + b"\1\0" if record[1] else record[2] + b"\1\0\1"


def _errors_as_text(data: bytes, max_bytes: int) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > max_bytes:
            raise ValueError(f"it unpacks to more than {max_bytes // 10**6} MB")
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            if name.startswith("xl/worksheets/"):
                content = content.replace(b' t="e"', b' t="str"')
            elif name == "content.xml":  # Without a value, an ods cell is read by its text.
                content = re.sub(
                    rb' (office:string-value=""|calcext:value-type="error")', b"", content
                )
            archive.writestr(name, content)
    return copy.getvalue()


def _parsed(data: bytes, max_cells: int) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    cells = 0
    for entry in workbook.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(entry.name)
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells > max_cells:
            raise ValueError(f"it spans more than {max_cells:,} cells")
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append((entry.name, [[_plain(cell) for cell in row] for row in rows]))
    return sheets


def _reserved_pages() -> int:
    """A preloaded allocator or sanitizer may have reserved far more than the limit already."""
    try:
        with open("/proc/self/statm") as file:
            return int(file.read().split()[5])
    except OSError:
        return 0


def _main(max_cells: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        limit = _reserved_pages() * resource.getpagesize() + 2**30 + 200 * max_cells
        if not 0 <= resource.getrlimit(resource.RLIMIT_DATA)[1] < limit:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    try:
        print(json.dumps({"sheets": _sheets(sys.stdin.buffer.read(), max_cells)}))
    except Exception as error:
        print(json.dumps({"error": repr(str(error) or type(error).__name__)[1:-1][:200]}))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
