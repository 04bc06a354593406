#!/usr/bin/env python3
"""The route by adjoints on FLINT, untuned, for `cargo bench --bench reconstruct -- --baseline`.

`flint_baseline.py CURVE P` prints a map for d >= 3, and then the processor seconds spent on it.
It takes an expanded branching curve in general position and a P well above n(n - 1), and does not
verify its answer. docs/mathematics.md describes the stages.
"""

import itertools
import random
import re
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from flint import nmod, nmod_mat, nmod_poly

Rows = list[list[int]]
Pairs = list[tuple[int, ...]]
# The coefficients of the powers of y, which are polynomials in x.
Bivariate = list[nmod_poly]

P = int(sys.argv[2])
RANDOM = random.Random(1)


def poly(coefficients: Sequence[int | nmod]) -> nmod_poly:
    return nmod_poly(coefficients, P)


def rows_of(matrix: nmod_mat, count: int | None = None) -> Rows:
    return [[int(c) for c in row] for row in matrix.tolist()[:count]]


def transpose(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows)]


def relations(rows: Rows) -> Rows:
    kernel, count = nmod_mat(rows, P).transpose().nullspace()
    return rows_of(kernel.transpose(), count)


def span(rows: Rows) -> Rows:
    return rows_of(*nmod_mat(rows, P).rref())


def times(a: Rows, b: Rows) -> Rows:
    return rows_of(nmod_mat(a, P) * nmod_mat(b, P))


def meet(a: Rows, b: Rows) -> Rows:
    return times([weights[: len(a)] for weights in relations(a + b)], a)


def vector(series: nmod_poly, length: int) -> list[int]:
    coefficients = [int(c) for c in series.coeffs()[:length]]
    return coefficients + [0] * (length - len(coefficients))


def combine(weights: Iterable[int], series: Iterable[nmod_poly]) -> nmod_poly:
    return sum((w * s for w, s in zip(weights, series)), poly([]))


def horner(rows: Bivariate, y: nmod_poly, modulus: nmod_poly) -> nmod_poly:
    value = rows[-1]
    for row in rows[-2::-1]:
        value = (value * y + row) % modulus
    return value


def product_tree(xs: list[int], columns: list[list[nmod]]) -> tuple[nmod_poly, list[nmod_poly]]:
    """The product M of the x - a, and for each column the sum of its entries times M / (x - a)."""
    if len(xs) == 1:
        return poly([-xs[0], 1]), [poly(c) for c in columns]
    half = len(xs) // 2
    left, of_left = product_tree(xs[:half], [c[:half] for c in columns])
    right, of_right = product_tree(xs[half:], [c[half:] for c in columns])
    return left * right, [a * right + b * left for a, b in zip(of_left, of_right)]


def interpolate(xs: list[int], columns: list[list[nmod]]) -> list[nmod_poly]:
    slope = product_tree(xs, [])[0].derivative()
    weights = [1 / slope(x) for x in xs]
    return product_tree(xs, [[v * w for v, w in zip(c, weights)] for c in columns])[1]


def singular_points(curve: Bivariate, n: int) -> tuple[nmod_poly, nmod_poly]:
    """(q, r) such that the singular points are q(x) = 0, y = r(x)."""
    xs: list[int] = []
    columns: list[list[nmod]] = [[], [], []]
    for x in range(P):
        a = poly([row(x) for row in curve])
        b, scale = a.derivative(), nmod(1, P)
        resultant = a.resultant(b)
        while b.degree() > 1 and b.degree() == a.degree() - 1:
            scale, a, b = scale * b.leading_coefficient() ** 2, b, a % b
        if (a.degree(), b.degree()) == (2, 1):
            xs.append(x)
            for column, value in zip(columns, (resultant, scale * b[0], scale * b[1])):
                column.append(value)
        if len(xs) > n * (n - 1):
            break
    discriminant, offset, slope = interpolate(xs, columns)
    by_multiplicity = {power: factor for factor, power in discriminant.factor_squarefree()[1]}
    q = by_multiplicity[2] * by_multiplicity[3]
    return q, -offset * slope.xgcd(q)[1] % q


def adjoints(q: nmod_poly, r: nmod_poly, n: int) -> tuple[list[Bivariate], Rows]:
    """Those of degree n - 3, and the combinations of them that have degree n - 4."""
    degrees, residues, power = [], [], poly([1])
    for j in range(n - 2):
        term = power
        for i in range(n - 2 - j):
            degrees.append(i + j)
            residues.append(vector(term, q.degree()))
            term = term.left_shift(1) % q
        power = power * r % q
    kernel = relations(residues)
    low = relations([[c for c, degree in zip(v, degrees) if degree == n - 3] for v in kernel])
    streams = [iter(v) for v in kernel]
    return [[poly(list(itertools.islice(v, n - 2 - j))) for j in range(n - 2)] for v in streams], low


def smooth_point(curve: Bivariate) -> tuple[int, nmod]:
    while True:
        x = RANDOM.randrange(P)
        for y, multiplicity in poly([row(x) for row in curve]).roots():
            if multiplicity == 1:
                return x, y


def expand_branch(curve: Bivariate, modulus: nmod_poly) -> tuple[nmod_poly, nmod_poly]:
    x0, y0 = smooth_point(curve)
    x, y, precision = poly([x0, 1]), poly([y0]), modulus.degree()
    rows = [row(x) for row in curve]
    slope = [j * row for j, row in enumerate(rows)][1:]
    for _ in range(precision.bit_length()):
        step = horner(rows, y, modulus) * horner(slope, y, modulus).inverse_series_trunc(precision)
        y = (y - step) % modulus
    return x, y


def veronese_by_syzygies(quadrics: Rows, pairs: Pairs) -> Rows:
    """For d = 3, the 27 of the 28 quadrics that occur in linear syzygies."""
    triples = itertools.combinations_with_replacement(range(10), 3)
    cubics: dict[tuple[int, ...], int] = {monomial: k for k, monomial in enumerate(triples)}
    rows = []
    for quadric, k in itertools.product(quadrics, range(10)):
        rows.append([0] * len(cubics))
        for c, pair in zip(quadric, pairs):
            rows[-1][cubics[tuple(sorted((*pair, k)))]] = c
    return times(span([s[k::10] for s in relations(rows) for k in range(10)]), quadrics)


def osculating_spaces(point: list[int], quadrics: Rows, pairs: Pairs, d: int) -> dict[int, Rows]:
    quotient, size = transpose(relations(transpose(quadrics))), len(point)

    def products(us: Rows, vs: Rows) -> Rows:
        rows = [[u[i] * v[j] + (i != j) * u[j] * v[i] for i, j in pairs] for u in us for v in vs]
        return times(rows, quotient)

    units = [[int(i == j) for i in range(size)] for j in range(size)]
    shifted = products([next(u for u, c in zip(units, point) if c)], units)
    spaces = {1: relations([[c] for c in point])}
    for k in range(1, d):
        spaces[k + 1] = [c[:size] for c in relations(shifted + span(products(spaces[k], spaces[1])))]
    return spaces


def planar_map(plane: list[nmod_poly], x: nmod_poly, y: nmod_poly, d: int, precision: int) -> list[str]:
    """Solves F0 = x F2 and F1 = y F2, given s, t and u up to a common factor."""
    order = min(next(i for i in range(precision) if c[i]) for c in plane)
    s, t, u = (c.right_shift(order) for c in plane)
    length = precision - order
    zero = [0] * length
    monomials = [(i, j, d - i - j) for i in range(d + 1) for j in range(d + 1 - i)]
    values = [s.pow_trunc(i, length) * t.pow_trunc(j, length) * u.pow_trunc(k, length) for i, j, k in monomials]
    (solution,) = relations(
        [vector(v, length) + zero for v in values]
        + [zero + vector(v, length) for v in values]
        + [vector(-v * x, length) + vector(-v * y, length) for v in values]
    )
    forms = (solution[first:] for first in range(0, len(solution), len(monomials)))
    return ["+".join(f"{c}*s^{i}*t^{j}*u^{k}" for c, (i, j, k) in zip(form, monomials)) for form in forms]


def reconstruct(curve: Bivariate) -> list[str]:
    n = len(curve) - 1
    d = next(d for d in itertools.count() if 3 * d * (d - 1) >= n)
    canonical, low = adjoints(*singular_points(curve, n), n)

    precision = max(5 * d - 12, 2 * d) * (3 * d - 3) + 1
    modulus = poly([0] * precision + [1])
    x, y = expand_branch(curve, modulus)
    series = [horner([row(x) for row in a], y, modulus) for a in canonical]
    g, h = (combine(times([[RANDOM.randrange(P) for _ in low]], low)[0], series) for _ in range(2))
    ratio = h * g.inverse_series_trunc(precision) % modulus
    kernel = relations([vector(s, precision) for s in [k * ratio for k in series] + series])
    weights = [c[: len(series)] for c in kernel]
    sections = [combine(w, series) for w in weights]

    pairs: Pairs = list(itertools.combinations_with_replacement(range(len(sections)), 2))
    quadrics = relations([vector(sections[i] * sections[j], precision) for i, j in pairs])
    if d == 3:
        quadrics = veronese_by_syzygies(quadrics, pairs)

    x2, y2 = smooth_point(curve)
    second = times(weights, [[int(poly([row(x2) for row in a])(y2))] for a in canonical])
    points = [int(s[0]) for s in sections], [v for (v,) in second]
    a, b = (osculating_spaces(point, quadrics, pairs, d) for point in points)
    plane = [combine(w, sections) for w in span(meet(a[d], b[d - 1]) + meet(a[d - 1], b[d]))]
    return planar_map(plane, x, y, d, precision)


def read_curve(text: str) -> Bivariate:
    """An expanded form in x, y, z with integer coefficients, at z = 1."""
    text = "".join(re.sub(r"\s", "", line) for line in text.splitlines() if not line.startswith("#"))
    terms = [
        ({name: int(power or 1) for name, power in re.findall(r"([xyz])\^?(\d*)", body)}, int(sign + (digits or "1")))
        for sign, digits, body in re.findall(r"([+-]?)(\d*)([^+-]+)", text)
    ]
    size = sum(terms[0][0].values()) + 1
    rows = [[0] * size for _ in range(size)]
    for powers, c in terms:
        rows[powers.get("y", 0)][powers.get("x", 0)] = c % P
    return [poly(row) for row in rows]


if __name__ == "__main__":
    equation = read_curve(Path(sys.argv[1]).read_text())
    start = time.process_time()
    found = reconstruct(equation)
    print(*found, f"# {time.process_time() - start:.3f}", sep="\n")
