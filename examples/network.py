"""A manifold of a yield-stress fluid: which outlets flow, as the supply pressure rises?"""

import warnings

import numpy as np

import rheoduct as rd

paste = rd.HerschelBulkley(yield_stress=40, consistency=3, n=0.5, density=1300)
supply = np.linspace(0.5e5, 3e5, 6)

nodes = {"tee 0": rd.Node(pressure=supply), "open air": rd.Node(pressure=0)}
links = {}
for k in range(1, 5):
    header = rd.Line([rd.Pipe(8, rd.Circle(0.05))])
    outlet = rd.Line([rd.Fitting("threaded tee branch"), rd.Pipe(2, rd.Circle(0.02)), rd.Exit()])
    nodes[f"tee {k}"] = rd.Node()
    links[f"header {k}"] = rd.Link(f"tee {k - 1}", f"tee {k}", header)
    links[f"outlet {k}"] = rd.Link(f"tee {k}", "open air", outlet)

# At the lower pressures the far end stands still. That leaves its pressure undetermined, but only
# the flows are wanted here.
warnings.filterwarnings("ignore", ".*undetermined", rd.RangeWarning)
state = rd.Network(nodes, links).solve(paste)
litres_a_minute = np.array([state.flow_rate[f"outlet {k}"] for k in range(1, 5)]).T * 6e4
print("Supply, bar   Outlets 1 to 4, L/min")
for pressure, flows in zip(supply, litres_a_minute, strict=True):
    print(f"{pressure / 1e5:11.1f}", *(f"{flow:8.2f}" for flow in flows))
