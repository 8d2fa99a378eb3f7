"""From the bytes of a workbook to rows of cells.

A damaged workbook, or one with a stray cell a million rows down, makes the parser ask for more
memory than there is and abort the process. It therefore runs in a process of its own.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from .cells import Row, Sheet
from .limits import TableError

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read_sheets(data: bytes, max_cells: int) -> list[Sheet]:
    script = Path(__file__).with_name("workbook_process.py")
    seconds = 20 + max_cells // 100_000
    try:
        process = subprocess.run(
            [sys.executable, "-P", str(script), str(max_cells)],
            input=data,
            capture_output=True,
            timeout=seconds,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        )
        answer = json.loads(process.stdout.splitlines()[-1]) if process.returncode == 0 else {}
    except subprocess.TimeoutExpired:
        answer = {"error": f"it takes more than {seconds} s to open"}
    if "sheets" not in answer:
        cause = answer.get("error", f"it is damaged, or spans more than {max_cells:,} cells")
        raise TableError(f"the workbook cannot be read: {cause}; save the sheet as CSV")
    return [
        Sheet(name, [Row(line, cells) for line, cells in enumerate(rows, 1)], None)
        for name, rows in answer["sheets"]
    ]
