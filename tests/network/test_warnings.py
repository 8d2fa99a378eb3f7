"""What a network says of its pumps, and of the pressures between its nodes."""

import numpy as np
import pytest

import rheoduct as rd
from network.graphs import WATER, pipe
from twins import twin

BORE, STUB = rd.Circle(0.1), rd.Pipe(0, rd.Circle(0.1))
HUMPED = rd.Pump([0, 0.01, 0.02, 0.03], [30, 34, 32, 20])
THIN_MUD = rd.Bingham(yield_stress=1, plastic_viscosity=0.002, density=1000)


def between(start, end, *lines, rise=0.0, **options):
    nodes = {k: rd.Node() for k in range(len(lines))}
    nodes |= {0: rd.Node(pressure=start), len(lines): rd.Node(pressure=end, elevation=rise)}
    links = {f"x{k}": rd.Link(k, k + 1, rd.Line(x), **options) for k, x in enumerate(lines)}
    return rd.Network(nodes, links)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("fluid", [WATER, THIN_MUD])
@pytest.mark.parametrize("lift", [30.02, 30.5, 32])
def test_a_pump_that_could_not_restart(lift, fluid, split):
    main = rd.Pipe(40, rd.Circle(0.2), rise=lift)
    pump = [HUMPED, rd.Pipe(0, main.section)]
    with pytest.warns(rd.RangeWarning, match="could not restart"):
        expected = rd.Line([HUMPED, main]).flow_rate(fluid, 0)
    network = between(0, 0, *([pump, [main]] if split else [[HUMPED, main]]), rise=lift)
    with pytest.warns(rd.RangeWarning, match="pump in link 'x0' .* could not restart"):
        assert network.solve(fluid).flow_rate["x0"] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("fluid", [WATER, THIN_MUD])
def test_friction_behind_a_pump_does_not_keep_it_from_restarting(fluid):
    state = between(0, 0, [HUMPED, STUB], [rd.Pipe(600, BORE)], rise=15).solve(fluid)
    assert state.pressure[1] > 30 * 9806.65


@pytest.mark.filterwarnings("ignore:.*undetermined")
def test_a_pump_too_weak_for_a_yield_stress():
    mud = rd.Bingham(yield_stress=100, plastic_viscosity=0.1, density=1000)
    network = between(0, 0, [HUMPED, rd.Pipe([10, 100, 200], BORE)])
    with pytest.warns(rd.RangeWarning) as caught:
        assert (network.solve(mud).flow_rate["x0"] > 0).tolist() == [True, False, False]
    assert [x.message.count for x in caught if "'x0' is too weak" in str(x.message)] == [2]


def test_a_pump_at_a_dead_end_is_off_its_curve():
    nodes = {"a": rd.Node(pressure=0), "b": rd.Node()}
    link = rd.Link("a", "b", rd.Line([rd.Pump([0.01, 0.02], [30, 20]), STUB]))
    with pytest.warns(rd.RangeWarning, match="below the first .* link 'booster'"):
        rd.Network(nodes, {"booster": link}).solve(WATER)


def test_a_route_and_its_crest():
    route = rd.Route([0, 400, 1000], [0, 45, 5], BORE)
    state = between(8e5, 3e5, [route], rise=5).solve(WATER)
    expected = twin(rd.Line([route])).flow_rate(twin(WATER), 5e5)
    assert state.flow_rate["x0"] == pytest.approx(expected, rel=1e-7)
    with pytest.warns(rd.RangeWarning, match="In link 'x0', .* at 400 m, .* vapour.* index 1"):
        between([8e5, 2e5], 0, [route], rise=5).solve(WATER)
    with pytest.raises(ValueError, match="rise of link 'x0' must be the 3 m"):
        between(8e5, 0, [rd.Route([0, 400, 1000], [0, 45, 0], BORE)], rise=3)


def test_a_rating_holds_for_the_side_of_a_valve_that_the_pipe_is_on():
    weak = [rd.Pipe(100, BORE, rating=4e5)]
    with pytest.warns(rd.RangeWarning, match="In link 'x1', .* rating by 100.* kPa at the inlet"):
        between(9e5, 1e5, [rd.Pipe(100, BORE, rating=1e6)], weak).solve(WATER)
    nodes = {"a": rd.Node(demand=-0.01), "b": rd.Node(pressure=0)}
    link = rd.Link("a", "b", rd.Line(weak), valve=rd.PressureSustaining(9e5))
    state = rd.Network(nodes, {"x": link}).solve(WATER)
    assert state.report("x").inlet_pressure < 2e5


def test_a_valve_that_chokes():
    valve = [rd.Pipe(1, BORE), rd.Fitting(kv=20)]
    between(3e5, 0, valve).solve(WATER)
    with pytest.warns(rd.RangeWarning, match="In link 'x0', the flow chokes"):
        between(9e5, 0, valve).solve(WATER)
    with pytest.warns(rd.RangeWarning, match="chokes.* index 1"):
        between(3e5, 0, valve).solve(WATER, vapour_pressure=np.array([2e3, 7e4]))


def test_a_node_below_the_vapour_pressure():
    nodes = {"a": rd.Node(pressure=0), "b": rd.Node(demand=1e-4, elevation=6)}
    network = rd.Network(nodes, {"x": rd.Link("a", "b", pipe(20, 0.05))})
    with pytest.warns(rd.RangeWarning, match="below the vapour pressure at node 'b'"):
        network.solve(WATER, vapour_pressure=7e4)
