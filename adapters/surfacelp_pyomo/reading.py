"""Reads a Pyomo model into arrays, again and again, walking only the expressions that are new."""

from functools import partial
from operator import is_
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.constraint import ScalarConstraint
from pyomo.core.expr.numvalue import is_potentially_variable
from pyomo.core.expr.relational_expr import EqualityExpression, InequalityExpression

from surfacelp.modelling.formulation import Formulation, Members, refuse_integers
from surfacelp_pyomo.components import bounds_of, declared_variables, refuse_other_components
from surfacelp_pyomo.expressions import ModelError, Terms
from surfacelp_pyomo.layout import Layout

# These hold one expression, which is immutable. Other constraints make theirs on demand, or have none.
_PLAIN_CONSTRAINTS = ScalarConstraint.__mro__[:2]
_RELATIONS = EqualityExpression, InequalityExpression
# Terms of rows that have left the model are kept until they are this many times the others.
_MOST_WASTE = 2
_TO_RELAX = (
    "pass options={'relax': True}, or apply TransformationFactory('core.relax_integer_vars') to the model"
)


class ModelReader:
    """Reads one model. After an error it is of no more use."""

    def __init__(self) -> None:
        self._forget()

    def read(self, model: Any, objective: Any, constraints: list[Any], relax: bool) -> Formulation:
        """State the model with its parameters and fixed variables at their current values."""
        refuse_other_components(model)
        if self._layout is not None and len(self._terms.cols) > (1 + _MOST_WASTE) * self._layout.size:
            self._forget()
        with PauseGC(), np.errstate(invalid="ignore", over="ignore"):
            layout = self._lay_out(model, [objective, *constraints])
            col_bounds, discrete = bounds_of(layout.cols.objects)
            if not relax:
                refuse_integers(discrete, lambda variable: variable.bounds, _TO_RELAX)
            sense = "max" if objective is not None and objective.sense == pyo.maximize else "min"
            return layout.formulate(self._terms.factor_values(), col_bounds, sense, self._describe)

    def _forget(self) -> None:
        self._terms = Terms()
        # The objective and the constraints, what each was read from, and its number in `_terms`.
        self._components: list[Any] = []
        self._sources: list[Any] = []
        self._numbers: list[int] = []
        self._layout: Layout | None = None
        self._declared: list[Any] = []
        self._idle: list[Any] = []

    def _lay_out(self, model: Any, components: list[Any]) -> Layout:
        """Columns are the free variables that the rows hold, if only times zero, and any crossed ones."""
        changed = self._read_rows(components)
        layout, declared = self._layout, declared_variables(model)
        fixed = self._fixed()
        if layout is None or changed or not np.array_equal(fixed, layout.fixed):
            rows = Members.by_identity(components[1:])
            layout = self._layout = Layout(self._terms, self._numbers, rows, fixed, [])
            self._declared = []
        if not _same(declared, self._declared):
            idle = np.flatnonzero(~np.isin(Members.by_identity(declared).keys, layout.cols.keys))
            self._declared, self._idle = declared, [declared[at] for at in idle.tolist()]
        if not (idle_and_free := [variable for variable in self._idle if not variable.fixed]):
            return layout
        (lower, upper), _ = bounds_of(idle_and_free)
        crossed = [self._terms.column(idle_and_free[at]) for at in np.flatnonzero(lower > upper)]
        return Layout(self._terms, self._numbers, layout.rows, self._fixed(), crossed) if crossed else layout

    def _fixed(self) -> Any:
        return np.array([variable.fixed for variable in self._terms.variables], dtype=bool)

    def _read_rows(self, components: list[Any]) -> bool:
        """Walk what is new or no longer as it was. Return whether anything differs."""
        objective, terms = components[0], self._terms
        sources = [0 if objective is None else objective.expr]
        sources += [row.expr if type(row) in _PLAIN_CONSTRAINTS else _source(row) for row in components[1:]]
        outdated = terms.outdated_rows()
        if not outdated and _same(components, self._components) and _same(sources, self._sources, alike=True):
            return False
        known = dict(
            zip(map(id, self._components), zip(self._sources, self._numbers, strict=True), strict=True)
        )
        self._components, self._sources, self._numbers = components, sources, []
        for at, (component, source) in enumerate(zip(components, sources, strict=True)):
            before, number = known.get(id(component), (None, -1))
            if number < 0 or number in outdated or not _alike(source, before):
                lower, left, right, upper = (
                    self._parts(component, source) if at else (None, source, None, None)
                )
                number = terms.add_row(lower, left, right, upper, partial(self._describe, at))
            self._numbers.append(number)
        return True

    def _parts(self, constraint: Any, source: Any) -> tuple[Any, Any, Any, Any]:
        """The arguments of `Terms.add_row`. Pyomo would subtract two sides, and ranging needs them apart."""
        if type(source) in _RELATIONS and all(map(is_potentially_variable, source.args)):
            left, right = source.args
            return 0 if type(source) is EqualityExpression else None, left, right, 0
        lower, body, upper = self._sides(constraint, source)
        return lower, body, None, upper

    def _sides(self, constraint: Any, source: Any) -> tuple[Any, Any, Any]:
        try:
            if type(source) is _Sides:
                return source.lower, source.body, source.upper
            if hasattr(constraint, "to_bounded_expression"):
                return constraint.to_bounded_expression()
            return constraint.lower, constraint.body, constraint.upper
        except ValueError as error:
            raise ModelError(str(error)) from None

    def _describe(self, row: int) -> str:
        return f"{'Constraint' if row else 'Objective'} {self._components[row].name!r}"


class _Sides:
    """What a constraint is read from if it does not hold an expression."""

    __slots__ = ("body", "lower", "upper")

    def __init__(self, constraint: Any) -> None:
        self.lower, self.body, self.upper = constraint.lower, constraint.body, constraint.upper


def _source(constraint: Any) -> Any:
    """A templatized constraint becomes a plain one when it is asked for its expression."""
    return constraint.expr if hasattr(constraint, "template_expr") else _Sides(constraint)


def _alike(new: Any, old: Any) -> bool:
    """Pyomo's `==` builds an expression, so only identity can be asked."""
    if type(new) is _Sides and type(old) is _Sides:
        return new.body is old.body and new.lower is old.lower and new.upper is old.upper
    return new is old


def _same(new: list[Any], old: list[Any], alike: bool = False) -> bool:
    return len(new) == len(old) and (all(map(is_, new, old)) or (alike and all(map(_alike, new, old))))
