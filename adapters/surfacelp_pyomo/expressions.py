"""Turns Pyomo expressions into coefficients, and remembers those that cannot change."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pyomo.common.numeric_types import native_numeric_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import LinearExpression, MonomialTermExpression, NegationExpression, SumExpression
from pyomo.core.expr.numvalue import is_potentially_variable
from pyomo.core.expr.visitor import identify_variables
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import InvalidNumber

from surfacelp.errors import InputError

_LONGEST_QUOTE = 80
_VARIABLES = {VarData, ScalarVar}


class ModelError(InputError, IncompatibleModelError):
    """The model is not a linear program."""


class Form(NamedTuple):
    """An objective or a constraint: ``lower <= linear + constant <= upper``, with variables given by `id`."""

    linear: dict[int, float]
    constant: float
    lower: Any = None
    upper: Any = None


class Reader:
    """Reads one model at one moment, reusing what the `earlier` reader of that model learnt."""

    def __init__(self, earlier: "Reader | None") -> None:
        self.var_map: dict[int, Any] = {}
        """The free variables met, by `id`. Pyomo's visitor looks here, and calls `add` for a new one."""
        self._plain: dict[int, tuple[Any, Form]] = {}
        self._known = earlier._plain if earlier else {}
        self._fixed_since: set[int] = set()
        self._visited: list[Any] = []
        if earlier:
            self.var_map = {key: variable for key, variable in earlier.var_map.items() if not variable.fixed}
            self._fixed_since = earlier.var_map.keys() - self.var_map.keys()

    def __reduce__(self) -> tuple[Any, ...]:
        # The objects of a copy have other ids.
        return Reader, (None,)

    def add(self, variable: Any) -> None:
        self.var_map[id(variable)] = variable

    def read_all(self, objective: Any, constraints: list[Any]) -> list[Form]:
        """The objective's form, and then each constraint's."""
        visitor = LinearRepnVisitor({}, var_recorder=self)
        forms = [Form({}, 0.0) if objective is None else self._read(objective, "Objective", visitor)]
        forms += [self._read(constraint, "Constraint", visitor) for constraint in constraints]
        self._known = {}
        return forms

    def mentioned(self) -> Iterator[Any]:
        """The free variables that the visitor was shown. It drops those whose coefficient is zero."""
        for body in self._visited:
            yield from identify_variables(body, include_fixed=False)

    def _read(self, component: Any, kind: str, visitor: Any) -> Form:
        expression = component.expr
        known = self._known.get(id(expression))
        if known is not None and (not self._fixed_since or self._fixed_since.isdisjoint(known[1].linear)):
            self._plain[id(expression)] = known
            return known[1]
        lower, body, upper = (
            (None, expression, None) if kind == "Objective" else component.to_bounded_expression()
        )
        plain = self._plain_terms(body)
        if plain is None:
            self._visited.append(body)
            return Form(*_visit(visitor, body, component, kind), lower, upper)
        form = Form(*plain, lower, upper)
        # A range's bound may hold a variable, which Pyomo must find still fixed at each solve.
        if not (is_potentially_variable(lower) or is_potentially_variable(upper)):
            # Expressions are immutable, and holding this one keeps its `id` from being used again.
            self._plain[id(expression)] = expression, form
        return form

    def _plain_terms(self, body: Any) -> tuple[dict[int, float], float] | None:
        """The terms of a sum of numbers and multiples of free variables; None for anything else."""
        linear: dict[int, float] = {}
        constant, variables, sums = 0.0, self.var_map, [((body,), 1.0)]
        for terms, sign in sums:
            for term in terms:
                factor, node = term.args if type(term) is MonomialTermExpression else (1.0, term)
                if type(node) in _VARIABLES and type(factor) in native_numeric_types and not node.fixed:
                    key = id(node)
                    variables[key], linear[key] = node, linear.get(key, 0.0) + sign * factor
                elif type(term) in native_numeric_types:
                    constant += sign * term
                elif type(term) in (LinearExpression, SumExpression, NegationExpression):
                    sums.append((term.args, -sign if type(term) is NegationExpression else sign))
                else:
                    return None
        return linear, constant


def _visit(visitor: Any, body: Any, component: Any, kind: str) -> tuple[dict[int, float], float]:
    found = visitor.walk_expression(body)
    if found.nonlinear is not None:
        term = str(found.nonlinear)
        term = term if len(term) <= _LONGEST_QUOTE else term[:_LONGEST_QUOTE] + "..."
        raise ModelError(
            f"{kind} {component.name!r} has the nonlinear term {term}, and surfacelp solves only linear "
            "programs. Linearise it, or fix enough of its variables."
        )
    if InvalidNumber in (type(found.constant), *map(type, found.linear.values())):
        raise ModelError(
            f"{kind} {component.name!r} has a coefficient or constant that is NaN or has no value; "
            "check its parameters and fixed variables."
        )
    return found.linear, found.constant
