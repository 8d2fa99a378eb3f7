"""Files that the command writes."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from rheoduct._support.files import check_replaceable

_PLOT_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")


def check_target(path: Path, *, overwrite: bool) -> None:
    """Refuse before the work is done, rather than after."""
    if not path.parent.is_dir():
        raise ValueError(f"{path}: the folder {path.parent} does not exist")
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not an ordinary file; give the name of a file to write")
    if path.exists() and not overwrite:
        raise ValueError(f"{path} exists; add --force to replace it")
    check_replaceable(path)


def check_file(
    flag: str, path: Path | None, endings: Sequence[str], inputs: Iterable[Path | None]
) -> None:
    """A result replaces an older one, but never a file that the command reads."""
    if path is None:
        return
    check_target(path, overwrite=True)
    if path.exists() and any(file and file.exists() and path.samefile(file) for file in inputs):
        raise ValueError(f"{flag} {path} is an input of this command; give another name")
    if path.suffix.lower() not in endings:
        raise ValueError(f"{flag} {path}: the name must end in {endings[0]}")


def check_plot(path: Path | None) -> None:
    if path is None:
        return
    if path.suffix[1:].lower() not in _PLOT_FORMATS:
        raise ValueError(f"--plot {path}: the name must end in .{', .'.join(_PLOT_FORMATS)}")
    check_target(path, overwrite=True)
    import rheoduct.plot  # noqa: F401  (says how to install matplotlib if it is missing)
