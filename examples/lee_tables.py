"""Lee's Tables 2 to 4 (2009), for isosceles triangles, beside rheoduct's values."""

import math

import rheoduct as rd

RIGHT = rd.IsoscelesTriangle(1, 45)

# f·Re_M at 45°, for each n, at β = 1e-4, 1e-3, ..., 1e4.
TABLE_2 = {
    0.4: (58.05, 57.97, 57.18, 50.94, 33.75, 26.04, 24.99, 24.88, 24.87),
    0.5: (58.05, 57.99, 57.40, 52.52, 38.44, 30.74, 28.64, 28.53, 28.52),
    0.6: (58.05, 58.01, 57.57, 53.93, 41.32, 33.98, 32.87, 32.75, 32.74),
    0.7: (58.05, 58.02, 57.73, 55.17, 45.37, 38.83, 37.79, 37.68, 37.67),
    0.8: (58.05, 58.04, 57.85, 56.27, 49.53, 44.40, 43.53, 43.43, 43.42),
    0.9: (58.05, 58.05, 57.96, 57.23, 53.78, 50.78, 50.23, 50.17, 50.16),
    1.0: (58.06,) * 9,
}
# Newtonian, for each half apex angle: the earlier value that Lee quotes, and Lee's own.
TABLE_3 = {
    0: (48.00, 48.00),
    10: (51.28, 51.36),
    20: (52.88, 52.95),
    30: (53.33, 53.40),
    45: (57.99, 58.06),
    60: (50.97, 51.02),
    90: (48.00, 48.00),
}
# Power law at 45°, for each n: the same two columns.
TABLE_4 = {
    1.0: (58.03, 58.06),
    0.9: (49.87, 50.16),
    0.8: (42.94, 43.42),
    0.7: (38.05, 37.67),
    0.6: (32.04, 32.74),
    0.5: (28.78, 28.52),
    0.4: (24.13, 24.87),
}


def row(label, cells, width=8):
    texts = (cell if isinstance(cell, str) else f"{cell:.2f}" for cell in cells)
    print(f"{label:<22}" + "".join(f"{text:>{width}}" for text in texts))


def componentwise(n, beta):
    return rd.duct.solve(RIGHT, n, beta, shear="componentwise", rtol=1e-5).f_re


def excess(lee, ours):
    return f"{100 * (lee / ours - 1):+.1f} %"


print(
    "Lee's values at 45° are in error, not rheoduct's. For a Newtonian fluid there the series\n"
    "solution is 52.610246 and the paper's own Migay formula gives 52.71, against its 58.06.\n"
    "Tables 2 and 4 hold that angle alone. See docs/lee-tables.md.\n"
)
print("Table 2: f·Re_M of a modified power-law fluid at 45°")
betas = [10.0**power for power in range(-4, 5)]
row("log β", map(str, range(-4, 5)))
for n, lee in TABLE_2.items():
    row(f"n = {n} Lee", lee)
    row("        rheoduct", rd.duct.f_re(RIGHT, n, betas))
    row("        componentwise", [componentwise(n, beta) for beta in betas])

print("\nTable 3: f·Re of a Newtonian fluid")
row("half apex angle", ["quoted", "Lee", "Migay", "rheoduct", "Lee's excess"], 14)
for degrees, (quoted, lee) in TABLE_3.items():
    angle = min(max(degrees, 1e-4), 90 - 1e-4)  # 0° and 90° are limits.
    ours = rd.duct.f_re(rd.IsoscelesTriangle(1, angle))
    row(f"{degrees}°", [quoted, lee, rd.duct.migay(angle), ours, excess(lee, ours)], 14)
print("The excess at 45° is the paper's error.")

print("\nTable 4: f·Re_g of a power-law fluid at 45°")
row("n", ["quoted", "Lee", "Kozicki", "componentwise", "rheoduct", "Lee's excess"], 14)
for n, (quoted, lee) in TABLE_4.items():
    ours = rd.duct.f_re(RIGHT, n, math.inf)
    others = [rd.duct.kozicki(45, n), componentwise(n, math.inf)]
    row(str(n), [quoted, lee, *others, ours, excess(lee, ours)], 14)
print("The excess is the paper's error at 45°, which grows as n falls.")
