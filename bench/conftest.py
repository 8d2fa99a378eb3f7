"""Times rheoduct and a peer in the same run, checks the ratio, and prints the table of ratios."""

import math
import time

import pytest

import page
import rheoduct as rd

ROWS = {}  # For each file of benchmarks.


def _best_seconds(functions, budget):
    """The best time of each function. They take turns, so that all meet the same noise."""
    repeats = []
    for function in functions:
        start = time.perf_counter()
        function()
        repeats.append(max(1, int(2e-3 / (time.perf_counter() - start))))
    best = [math.inf] * len(functions)
    deadline, rounds = time.perf_counter() + budget, 0
    while rounds < 3 or time.perf_counter() < deadline:
        rounds += 1
        for k, function in enumerate(functions):
            start = time.perf_counter()
            for _ in range(repeats[k]):
                function()
            best[k] = min(best[k], (time.perf_counter() - start) / repeats[k])
    return best


def _duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{_three_digits(seconds / size)} {unit}"
    return f"{_three_digits(seconds * 1e9)} ns"


def _three_digits(value):
    return f"{float(f'{value:.3g}'):,g}"


@pytest.fixture(autouse=True)
def one_thread():
    before = rd.get_threads()
    rd.set_threads(1)
    yield
    rd.set_threads(before)


def _holds(value, at_least, at_most):
    return (at_least is None or value >= at_least) and (at_most is None or value <= at_most)


@pytest.fixture
def record(request):
    """record(label, value, unit, at_least=, at_most=): a table row; a missed target fails.

    `known_miss=(worst, reason)` marks a target that we cannot meet. The row still shows the miss,
    with its reason, but it fails only if the value is worse than `worst`, which would be news.
    """

    def add(label, value, unit="", *, at_least=None, at_most=None, detail="", known_miss=None):
        bounds = (("≥", at_least), ("≤", at_most))
        target = ", ".join(
            f"{sign} {bound:g}" for sign, bound in bounds if bound not in (None, math.inf)
        )
        figure = _three_digits(value) + ("" if unit.startswith("×") else " ") + unit
        complaint, reason = f"{label}: {figure}, but the target is {target}", ""
        passes = _holds(value, at_least, at_most)
        if not passes and known_miss:
            worst, reason = known_miss
            passes = _holds(value, *(None if bound is None else worst for _, bound in bounds))
            complaint += f", and the known miss was no worse than {worst:g}"
        target += " **missed**" if not passes else ", a known miss" if reason else ""
        row = page.Row(label, detail, figure.strip(), target, reason)
        ROWS.setdefault(request.module, []).append(row)
        assert passes, complaint

    return add


@pytest.fixture
def compare(benchmark, record):
    """compare(label, ours, peer, faster=, within=): time two functions and record their ratio.

    `faster` is the least speed-up over the peer; `within` the most that our cost may be of the
    peer's (infinite for no target). `cases` and `peer_cases` say how many cases one call does.
    `known_miss` is as in `record`. Check the answers first.
    """

    labels = []

    def run(
        label,
        ours,
        peer,
        *,
        faster=None,
        within=None,
        cases=1,
        peer_cases=None,
        budget=0.6,
        known_miss=None,
    ):
        if not labels:  # pytest-benchmark takes one function for each test.
            benchmark.pedantic(ours, rounds=2)
        labels.append(label)
        our_time, peer_time = _best_seconds([ours, peer], budget)
        our_time, peer_time = our_time / cases, peer_time / (peer_cases or cases)
        row = {
            "detail": f"{_duration(our_time)} / {_duration(peer_time)}",
            "known_miss": known_miss,
        }
        if within is None:
            record(label, peer_time / our_time, "× as fast", at_least=faster, **row)
        else:
            record(label, our_time / peer_time, "× the time", at_most=within, **row)

    return run


def pytest_addoption(parser):
    words = "put the results into docs/performance.md, for each file of benchmarks that is run"
    parser.addoption("--write-page", action="store_true", help=words)


def pytest_configure(config):
    picks_tests = config.option.keyword or any("::" in argument for argument in config.args)
    if config.option.write_page and picks_tests:
        raise pytest.UsageError(
            "--write-page needs whole files of benchmarks, or it would drop rows"
        )


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter, config):
    sections = [page.section(module, rows) for module, rows in ROWS.items()]
    terminalreporter.write_line("\n".join(["", *sections]))
    if config.option.write_page:
        page.rewrite(sections)
