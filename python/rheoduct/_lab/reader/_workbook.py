"""From the bytes of a workbook to rows of cells.

A damaged workbook, or one with a stray cell a million rows down, makes the parser ask for more
memory than there is and abort the process. It therefore runs in a process of its own.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path

from rheoduct._support.errors import FlowCurveError

from ._numbers import Row, Sheet

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_CELLS = 1_000_000
_MAX_SECONDS = 30


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def read_sheets(data: bytes) -> list[Sheet]:
    script = Path(__file__).with_name("_workbook_process.py")
    try:
        process = subprocess.run(
            [sys.executable, "-P", str(script), str(MAX_CELLS)],
            input=data,
            capture_output=True,
            timeout=_MAX_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        )
        answer = json.loads(process.stdout.splitlines()[-1]) if process.returncode == 0 else {}
    except subprocess.TimeoutExpired:
        answer = {"error": f"it takes more than {_MAX_SECONDS} s to open"}
    if "sheets" not in answer:
        cause = answer.get("error", f"it is damaged, or spans more than {MAX_CELLS:,} cells")
        raise FlowCurveError(f"the workbook cannot be read: {cause}; save the curve's sheet as CSV")
    return [
        Sheet(name, [Row(line, cells) for line, cells in enumerate(rows, 1)], None)
        for name, rows in answer["sheets"]
    ]
