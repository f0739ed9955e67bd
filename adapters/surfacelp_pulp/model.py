"""Reads a PuLP problem into arrays, and writes an answer back."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pulp

from surfacelp.errors import InputError
from surfacelp.modelling.answer import Answer
from surfacelp.modelling.formulation import Formulation, Members, Terms, formulate, refuse_integers
from surfacelp_pulp import versions


class SolverError(InputError, pulp.PulpSolverError):
    """Bad input, which scripts written for PuLP's own solvers can catch as they always have."""


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many small objects and no cycles, so collections of a large model would be wasted."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def read_problem(lp: Any, solver: Any, reader: versions.RowReader) -> Formulation:
    constraints, terms, objective = versions.constraints_of(lp), Terms(), lp.objective
    if objective is None:
        terms.append((), ())
    else:
        objective = 1 * objective if isinstance(objective, pulp.LpVariable) else objective
        terms.append(*versions.terms_of(objective), objective.constant)
    for keys, values in reader.read(solver, lp, constraints):
        terms.append(keys, values)
    variables = versions.variables_of(lp, terms.keys)
    if solver.mip:
        _refuse_discrete(lp, variables)
    row_bounds = [(constraint.getLb(), constraint.getUb()) for constraint in constraints]
    col_bounds = [_bounds(variable) for variable in variables]
    sense = "max" if lp.sense == pulp.LpMaximize else "min"
    return formulate(_members(constraints), _members(variables), terms, row_bounds, col_bounds, sense)


def write_answer(answer: Answer) -> None:
    """Set values, `dj`, `pi` and `slack` with CBC's signs, and clear those that the answer lacks."""
    variables, constraints = answer.formulation.cols.objects, answer.formulation.rows.objects
    _assign(variables, "varValue", answer.x)
    _assign(variables, "dj", answer.result.reduced_costs)
    _assign(constraints, "pi", answer.result.row_duals)
    _assign(constraints, "slack", answer.slacks())


def _refuse_discrete(lp: Any, variables: list[Any]) -> None:
    if versions.has_sos(lp):
        raise InputError(
            f"Problem {lp.name!r} has special ordered sets, and surfacelp solves only linear programs. "
            "To solve it without them, pass mip=False."
        )
    if versions.may_have_integers(lp):
        integers = (variable for variable in variables if variable.cat != pulp.LpContinuous)
        refuse_integers(integers, _bounds, "pass mip=False")


def _assign(members: Sequence[Any], attribute: str, values: Any) -> None:
    if values is None:
        versions.clear(members, attribute)
        return
    # Adding zero turns -0.0, which users would see printed, into 0.0.
    for member, value in zip(members, (values + 0.0).tolist(), strict=True):
        setattr(member, attribute, value)


def _bounds(variable: Any) -> tuple[float | None, float | None]:
    return variable.lowBound, variable.upBound


def _members(objects: list[Any]) -> Members:
    return Members(objects, [versions.key_of(member) for member in objects])
