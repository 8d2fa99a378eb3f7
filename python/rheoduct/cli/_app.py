"""The command's entry point. Each subcommand imports what it needs when it runs."""

import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import rheoduct as rd
from rheoduct.cli import _calibrate, _duct, _example, _fit, _friction, _run, _sweep
from rheoduct.cli._terminal import complain

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (_run.run, _sweep.sweep, _example.example, _fit.fit, _calibrate.calibrate):
    app.command()(command)
for numeric in (_duct.duct, _friction.friction):
    # So that a negative number is not taken for an option.
    app.command(context_settings={"ignore_unknown_options": True})(numeric)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rheoduct {rd.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Pressure drop of non-Newtonian and drag-reducing fluids in pipes and ducts.

    To begin, try: rheoduct sweep --example
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `rheoduct` command.

    Parameters
    ----------
    arguments : sequence of str, optional
        What follows the command's name. By default, the arguments of the process.

    Returns
    -------
    int
        The exit status: 0 on success, 1 after an error, 2 for wrong usage and 130 after Ctrl-C.

    Examples
    --------
    >>> main(["--version"])  # doctest: +ELLIPSIS
    rheoduct ...
    0
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _status_of(arguments)
        sys.stdout.flush()
        return status
    except Exception as error:
        if os.environ.get("RHEODUCT_TRACEBACK"):
            raise
        try:
            sys.stdout.flush()
        except OSError:  # What is left in the buffer would fail once more as Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not _is_closed_pipe(error):
            complain("error", _explain(error))
        return 1


def _status_of(arguments: Sequence[str] | None) -> int:
    try:
        # Taken for a pattern, "case [2].toml" would open "case 2.toml".
        app(args=arguments, prog_name="rheoduct", windows_expand_args=False)
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def _is_closed_pipe(error: Exception) -> bool:
    """Whoever read the output has left, which Windows reports as an invalid argument."""
    closed = errno.EINVAL if sys.platform == "win32" else errno.EPIPE
    return isinstance(error, OSError) and error.errno == closed and not error.filename


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        # Windows says that permission is denied when a folder is opened as a file.
        is_folder = isinstance(error, PermissionError) and os.path.isdir(error.filename)
        is_folder &= sys.platform == "win32"
        return f"{error.filename}: {os.strerror(errno.EISDIR) if is_folder else error.strerror}"
    expected = (ValueError, TypeError, OSError, ImportError, NotImplementedError)
    if isinstance(error, (*expected, rd.ConvergenceError)):
        return str(error)
    return f"{type(error).__name__}: {error}\nSet RHEODUCT_TRACEBACK=1 to see where it arose."
