"""Solves a model's independent blocks one after another, so that no step pays for the size of the whole."""

from collections import Counter
from functools import partial
from math import inf

import numpy as np
from numpy.typing import NDArray

from surfacelp.contract.task import Task, outcome_of
from surfacelp.engine import Engine
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.pipeline.request import Request
from surfacelp.presolve.blocks import block_of_each
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.gate import is_proof
from surfacelp.result import Basis, Status
from surfacelp.wording import counted

Variables = NDArray[np.intp]
# A task costs as much as some tens of steps, so small blocks go together until they have this many lines.
_LEAST_LINES = 1000
# To split off less than this share is not worth a copy of the matrix.
_LEAST_SHARE = 0.1


def solve_whole_or_apart(request: Request, task: Task) -> Outcome:
    # A callback is promised points of the whole model.
    may_split = request.method.solves_blocks_apart and task.may_presolve and request.callback is None
    if may_split and task.start is None and (groups := groups_of(task.model)):
        task.note(f"Solving {counted(len(groups), 'independent block')} apart")
        return _solve_apart(request, task, groups)
    return request.method.solve(task)


def groups_of(model: Model) -> list[Variables]:
    """Each group's variables, in order. The list is empty if the model is best solved whole."""
    size = model.n_cols + model.n_rows
    if size < 2 * _LEAST_LINES:
        return []
    labels = block_of_each(model)
    sizes = np.bincount(labels)
    if sizes.max() > (1 - _LEAST_SHARE) * size:
        return []
    is_small = sizes < _LEAST_LINES
    group = np.where(is_small, np.cumsum(sizes * is_small) // _LEAST_LINES, size + np.arange(sizes.size))[
        labels
    ]
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


def _solve_apart(request: Request, task: Task, groups: list[Variables]) -> Outcome:
    """The outcome for the whole. After a stop, the blocks that were not reached rest near the origin."""
    model, n = task.model, task.model.n_cols
    x, duals, ray = np.clip(0.0, model.col_lower, model.col_upper), np.zeros(model.n_rows), np.zeros(n)
    states = np.repeat(np.array([Basis.FREE, Basis.BASIC], np.int8), [n, model.n_rows])
    whole, answered = Outcome(Status.OPTIMAL, x, duals, basis=Basis(states[:n], states[n:])), Counter[str]()
    for variables in groups:
        cols, rows = variables[variables < n], variables[variables >= n] - n
        outcome = _solve(request, task, _block(model, cols, rows))
        answered[outcome.method] += variables.size
        if outcome.basis is not None:
            states[variables] = np.r_[outcome.basis.cols, outcome.basis.rows]
        if outcome.x is not None:
            x[cols] = outcome.x
        if outcome.status == Status.UNBOUNDED:  # but only if every other block is feasible
            whole.status, whole.ray, whole.row_duals = Status.UNBOUNDED, ray, None
            ray[cols] = 0 if outcome.ray is None else outcome.ray
        elif outcome.status == Status.OPTIMAL:
            duals[rows] = 0 if outcome.row_duals is None else outcome.row_duals
            if outcome.is_final and outcome.basis is None:  # an interior point, as the user has asked
                whole.is_final, whole.tolerance, whole.basis = True, outcome.tolerance, None
        else:
            whole.status, whole.message = outcome.status, outcome.message
            whole.row_duals = whole.ray = None
            if outcome.status == Status.INFEASIBLE and outcome.ray is not None:
                whole.x, whole.ray = None, np.zeros(model.n_rows)
                whole.ray[rows] = outcome.ray
            break
    whole.method = answered.most_common(1)[0][0]
    return whole


def _block(model: Model, cols: Variables, rows: Variables) -> Model:
    lengths = model.indptr[cols + 1] - model.indptr[cols]
    indptr = np.r_[0, np.cumsum(lengths)].astype(np.int32)
    entries = np.arange(indptr[-1]) + np.repeat(model.indptr[cols] - indptr[:-1], lengths)
    indices = np.searchsorted(rows, model.indices[entries]).astype(np.int32)
    variables = np.r_[cols, rows + model.n_cols]
    return Model(
        model.c[cols], indptr, indices, model.data[entries], model.lower[variables], model.upper[variables]
    )


def _solve(request: Request, whole: Task, block: Model) -> Outcome:
    """The block's outcome, refined if it is an optimum, and else with all that its walk has reached."""
    engine, terms = Engine(WorkingModel(block), whole.budget), whole.terms._replace(cutoff=inf, leader="")
    check = partial(is_proof, Allowances(block, terms.tolerances), inf)  # a block is a problem of its own
    outer = whole.budget.report_to(engine)
    try:
        task = Task(engine, whole.executor, whole.threads, whole.note, check, terms)
        outcome = outcome_of(request.method.solve, task, request.name)
    except KeyboardInterrupt:
        outcome = Outcome(Status.INTERRUPTED)
    finally:
        whole.budget.report_to(outer)
    return engine.completed(engine.refined(outcome))
