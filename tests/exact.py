"""Rational arithmetic, which settles what floating point cannot: a slow simplex method, and exact sums."""

import math
from fractions import Fraction

import numpy as np


def exact_answer(problem):
    """The status and optimum of a problem whose doubles are taken as exact."""
    m, n = problem.A.shape
    sign = 1 if problem.sense == "min" else -1
    lower, upper = (
        [Fraction(b) if np.isfinite(b) else None for b in np.r_[cols, rows]]
        for cols, rows in ((problem.col_lower, problem.row_lower), (problem.col_upper, problem.row_upper))
    )
    if any(lo is not None and up is not None and lo > up for lo, up in zip(lower, upper, strict=True)):
        return "infeasible", None
    costs = [sign * Fraction(c) for c in problem.c] + [0] * m
    # Row i of the tableau gives the basic variable basic[i] in terms of the nonbasic ones.
    basic, nonbasic = list(range(n, n + m)), list(range(n))
    tableau = [[Fraction(a) for a in row] for row in problem.A.toarray()]
    x = [next((b for b in (lower[j], upper[j]) if b is not None), Fraction(0)) for j in range(n)]
    x += [sum(a * v for a, v in zip(row, x, strict=True)) for row in tableau]

    def violation(j):
        return (upper[j] is not None and x[j] > upper[j]) - (lower[j] is not None and x[j] < lower[j])

    def target(j, way):
        """The bound at which variable j stops when it goes this way. A violated one stops on re-entry."""
        if violation(j):
            return None if violation(j) == way else (lower[j] if way > 0 else upper[j])
        return upper[j] if way > 0 else lower[j]

    while True:
        slopes = [violation(j) for j in range(n + m)]
        feasible = not any(slopes)
        slopes = costs if feasible else slopes
        for k in sorted(range(n), key=nonbasic.__getitem__):  # Bland's rule
            j = nonbasic[k]
            slope = slopes[j] + sum(
                slopes[b] * row[k] for b, row in zip(basic, tableau, strict=True) if slopes[b]
            )
            way = 1 if slope < 0 else -1
            if slope and target(j, way) != x[j]:
                break
        else:
            objective = sign * sum(c * v for c, v in zip(costs, x, strict=True)) + Fraction(problem.offset)
            return ("optimal", float(objective)) if feasible else ("infeasible", None)
        rates = [(j, way)] + [(b, way * row[k]) for b, row in zip(basic, tableau, strict=True) if row[k]]
        ends = [(target(v, 1 if rate > 0 else -1), v, rate) for v, rate in rates]
        steps = [((bound - x[v]) / rate, v) for bound, v, rate in ends if bound is not None]
        if not steps:
            return "unbounded", None
        step, leaving = min(steps)
        for v, rate in rates:
            x[v] += step * rate
        if leaving != j:
            i = basic.index(leaving)
            _exchange(tableau, i, k)
            basic[i], nonbasic[k] = j, leaving


def _exchange(tableau, i, k):
    pivot = tableau[i][k]
    tableau[i] = [-a / pivot for a in tableau[i]]
    tableau[i][k] = 1 / pivot
    for r, row in enumerate(tableau):
        if r != i and row[k]:
            factor, row[k] = row[k], 0
            tableau[r] = [a + factor * b for a, b in zip(row, tableau[i], strict=True)]


def exact_dot(u, v):
    return sum(Fraction(a) * Fraction(b) for a, b in zip(u.tolist(), v.tolist(), strict=True))


def orthogonal_parts(X):
    """The part of each column that those before it do not explain, rounded only at the end."""
    parts, earlier = [], []
    for column in X.T:
        fractions = [Fraction(entry) for entry in column.tolist()]
        unit = Fraction(1, max(entry.denominator for entry in fractions))
        whole = np.array([int(entry / unit) for entry in fractions], object)
        for other, square in earlier:
            whole = square * whole - (other @ whole) * other
            common = math.gcd(*whole) or 1
            whole, unit = whole // common, unit * common / square
        if whole.any():
            earlier.append((whole, whole @ whole))
        parts.append([entry * unit.numerator / unit.denominator for entry in whole])
    return np.transpose(parts)
