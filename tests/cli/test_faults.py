"""Ordinary cases that must not give a wrong number in silence."""

from pathlib import Path

import fluids
import pytest

FAULTS = Path(__file__).parents[1] / "data" / "faults"


@pytest.mark.parametrize(
    ("name", "word"),
    [("siphon", "crest"), ("hydrogen", "gas"), ("elbow-8-inch", "flanged elbow")],
)
def test_a_doubtful_case_gets_a_note(rheoduct, name, word):
    outcome = rheoduct("run", FAULTS / f"{name}.toml")
    assert outcome.status == 0
    assert word in outcome.err
    assert all(line.startswith("note: ") for line in outcome.err.splitlines())
    assert word in " ".join(rheoduct("run", FAULTS / f"{name}.toml", "--json").json["notes"])


def test_a_sweep_of_a_siphon_gets_the_note_too(rheoduct):
    uncertain = '{ distribution = "normal", mean = "1 cP", std = "5 %" }'
    Path("case.toml").write_text(
        (FAULTS / "siphon.toml").read_text("utf-8").replace('"1 cP"', uncertain)
    )
    assert "crest" in rheoduct("sweep", "case.toml", "--samples", 64).err


def test_a_flow_index_near_zero_is_answered_or_refused(rheoduct):
    outcome = rheoduct("run", FAULTS / "carreau-least-n.toml", "--json")
    if outcome.status:
        assert "n must be" in outcome.error
    else:
        # The wall stress is hardly above the plateau of η₀/λ = 100 Pa, which alone gives 8e5 Pa.
        assert outcome.json["pressure_drop"] == pytest.approx(8e5, rel=0.25)


def test_pvc(rheoduct):
    result = rheoduct("run", FAULTS / "pvc.toml", "--json").json
    expected = fluids.one_phase_dP(998 * 2e-3, 998, 1e-3, 0.04, 1.5e-6, 10)
    assert (result["pressure_drop"], result["notes"]) == (pytest.approx(expected), [])


def test_mud_in_an_annulus(rheoduct):
    result = rheoduct("run", FAULTS / "mud-in-annulus.toml", "--json").json
    assert (result["pressure_drop"], result["notes"]) == (pytest.approx(71e3, rel=0.02), [])
    assert result["restart_pressure"] == pytest.approx(4 * 5 * 100 / (3.5 * 0.0254))
