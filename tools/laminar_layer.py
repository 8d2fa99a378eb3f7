"""Fits the constants of cpp/heat/film.hpp, and writes the cases that test them.

The data are two-dimensional solutions of the laminar flow of a power law down a round pipe, with
ln K linear in the temperature. Lengths are Lα/(VD²). Run it with numba installed.
"""

import itertools
from pathlib import Path

import numba
import numpy as np
from scipy.optimize import least_squares

LENGTHS = np.geomspace(1e-8, 3, 18 * 12 + 1)
CELLS, SUBSTEPS = 120, 4


@numba.njit
def solved(n: float, ln_ratio: float, biot: float) -> np.ndarray:
    """The bulk θ and the drop ratio at each of LENGTHS, by finite volumes."""
    edges = 1 - (1 - np.linspace(0, 1, CELLS + 1)) ** 2.5
    centres, areas = (edges[1:] + edges[:-1]) / 2, np.diff(edges**2)
    inner = 8 * edges[1:-1] / np.diff(centres)
    outer = 8 / (1 - centres[-1] + 2 / biot)

    def profile(theta):
        shear = (centres * np.exp(-ln_ratio * (1 - theta))) ** (1 / n) * np.diff(edges)
        flows = (np.cumsum(shear[::-1])[::-1] - shear / 2) * areas
        return flows / flows.sum(), flows.sum() ** -n

    theta, found = np.ones(CELLS), np.empty((2, len(LENGTHS)))
    flows, entering = profile(theta)
    reached, drop, gradient = 0.0, 0.0, entering
    for k, end in enumerate(LENGTHS):
        step, reached = (end - reached) / SUBSTEPS, end
        for _ in range(SUBSTEPS):
            new = theta
            for _ in range(3):
                next_flows, next_gradient = profile(new)
                outward = np.cumsum(flows - next_flows)[:-1] / 2
                below, above = step * inner + outward, step * inner - outward
                diagonal, right = next_flows.copy(), flows * theta
                diagonal[:-1] += below
                diagonal[1:] += above
                diagonal[-1] += step * outer
                for j in range(1, CELLS):
                    factor = below[j - 1] / diagonal[j - 1]
                    diagonal[j] -= factor * above[j - 1]
                    right[j] += factor * right[j - 1]
                new = right / diagonal
                for j in range(CELLS - 2, -1, -1):
                    new[j] += above[j] * new[j + 1] / diagonal[j]
            drop += step * (gradient + next_gradient) / 2
            theta, flows, gradient = new, next_flows, next_gradient
        found[0, k], found[1, k] = (flows * theta).sum(), drop / (end * entering)
    return found


def modelled(c: np.ndarray, n: np.ndarray, ln_ratio: np.ndarray, biot: np.ndarray) -> np.ndarray:
    """The same from the one-dimensional model, for many cases."""
    delta = (3 * n + 1) / (4 * n)

    def slopes(length, theta):
        developed = 3.657 * delta ** (1 / 3)
        thick = (1 + (c[0] / (length + 2e-6)) ** 4) ** (-1 / 12)
        nusselt = developed / thick
        nusselt = nusselt * (1 + c[1] * nusselt / (nusselt + biot))
        s = ln_ratio * theta * biot / (nusselt + biot)
        nusselt = nusselt * np.exp(-s * (c[2] + c[3] * thick) * (1 + c[4] * (delta - 1)))
        share = np.minimum(c[5] * thick * (1 + c[6] * (delta - 1)) / (1 + c[7] * thick), 0.99)
        felt = np.exp(-s * (c[8] + c[9] * thick) / n)
        gradient = np.exp(ln_ratio * (1 - theta)) * (1 - share + share * felt) ** -n
        return 4 / (1 / nusselt + 1 / biot), gradient

    theta, drop, reached, found = np.ones_like(n), 0.0, 0.0, []
    for end in LENGTHS:
        step = end - reached
        rate = slopes(reached, theta)[0]
        rate, gradient = slopes(reached + step / 2, theta * np.exp(-rate * step / 2))
        theta, drop, reached = theta * np.exp(-rate * step), drop + gradient * step, end
        found.append((theta, drop / end))
    return np.transpose(found, (2, 1, 0))


def main() -> None:
    grid = itertools.product(
        (0.4, 0.5, 0.7, 1), (0.1, 0.3, 0.6, 2, 5, 12, 20, 30), (0.5, 3, 10, 50, 1e9)
    )
    n, ratio, biot = np.array(list(grid)).T
    exact = np.array([solved(*case) for case in zip(n, np.log(ratio), biot, strict=True)])
    inside, counts = (n >= 0.5) & (ratio >= 0.3) & (ratio <= 20), LENGTHS > 3e-5

    def misses(c):
        model = modelled(c, n, np.log(ratio), biot)
        return (model - exact)[:, 0, counts], np.log(model / exact)[:, 1, counts]

    def residuals(c):
        weighted = np.array(misses(c)) * [[[2]], [[1]]] * np.where(inside, 1, 0.4)[:, None]
        return (weighted * (1 + (weighted / 0.03) ** 2) ** 0.5)[..., ::3].ravel()

    start = [0.02, 0.2, 0.25, -0.15, 3, 6, 0.7, 6, 0.3, 0.25]
    c = least_squares(residuals, start, x_scale=0.1, max_nfev=40).x.round(4)
    print(*c, sep=", ")
    for name, cases in (("inside", inside), ("outside", ~inside)):
        print(name, *(f"{np.abs(miss[cases]).max():.3f}" for miss in misses(c)))

    rng, rows = np.random.default_rng(1), ["n,consistency_ratio,biot,length,bulk_theta,drop_ratio"]
    for _ in range(120):
        case = np.exp(rng.uniform(np.log([0.5, 0.3, 0.5]), np.log([1, 20, 1000]))).round(3)
        k = rng.choice(np.flatnonzero(counts))
        theta, drop = solved(case[0], np.log(case[1]), case[2])[:, k]
        rows.append(",".join(f"{x:.5g}" for x in (*case, LENGTHS[k], theta, drop)))
    path = Path(__file__).parents[1] / "tests/data/laminar_heat_between.csv"
    path.write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
