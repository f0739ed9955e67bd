"""Takes Pyomo's expressions apart into terms that stay true when parameters and fixed values change.

A term is a number, times a factor, times a variable or not. A factor is an expression without free variables,
such as a mutable parameter. A later solve needs only the factors' values, and no second walk.
"""

import math
from array import array
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pyomo.common.numeric_types import native_types
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr.base import NPV_Mixin
from pyomo.core.expr.numvalue import NumericConstant

from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.migrations import pickled_class
from surfacelp_pyomo import versions

__getattr__ = partial(pickled_class, __name__)

# In place of a variable's column.
CONSTANT, LOWER, UPPER = -1, -2, -3
# The factor of a term that has none.
ONE = 0

_LONGEST_QUOTE = 80
# Named expressions that use one another twice over would unfold into exponentially many terms.
_MOST_REPEATS = 100


class ModelError(InputError, versions.IncompatibleModelError):
    """The model is not a linear program."""


class _Kind(Enum):
    NUMBER = auto()
    VARIABLE = auto()
    PARAMETER = auto()
    """Any expression that cannot hold a variable."""
    NAMED = auto()
    SUM = auto()
    NEGATION = auto()
    PRODUCT = auto()
    DIVISION = auto()
    OTHER = auto()


# Not their subclasses: a sum that is still being built may grow in place.
_KINDS: dict[type, _Kind] = {
    nodes.SumExpression: _Kind.SUM,
    nodes.LinearExpression: _Kind.SUM,
    nodes.NegationExpression: _Kind.NEGATION,
    nodes.ProductExpression: _Kind.PRODUCT,
    nodes.MonomialTermExpression: _Kind.PRODUCT,
    nodes.DivisionExpression: _Kind.DIVISION,
    NumericConstant: _Kind.NUMBER,
}


class _Premise(NamedTuple):
    """Rows' terms rest on a named expression's having these contents, or else on a variable's being fixed."""

    subject: Any
    contents: Any
    rows: set[int]

    def holds(self) -> bool:
        return self.subject.fixed if self.contents is self.subject else self.subject.expr is self.contents


class Terms:
    """The terms of many rows, one after another. Rows, variables and factors are numbered as they come."""

    def __init__(self) -> None:
        self.cols, self.numbers, self.factors = array("i"), array("d"), array("i")
        # Where each row's right side begins, and where the row ends.
        self.middles, self.ends = array("q"), array("q", [0])
        self.variables: list[Any] = []
        self._premises: dict[int, _Premise] = {}
        # Rows that are linear only at the present values.
        self._fleeting: set[int] = set()
        self._cols: dict[int, int] = {}
        # Each factor is an expression, or a pair of earlier factors that stands for their product.
        self._factors: list[Any] = [1.0]
        self._factor_numbers: dict[Any, int] = {}
        self._row = -1
        self._visitor: Any = None

    def outdated_rows(self) -> set[int]:
        """Begin a reading of the model: give up the rows whose terms may no longer be true."""
        outdated, self._fleeting = self._fleeting, set()
        for key in [key for key, premise in self._premises.items() if not premise.holds()]:
            outdated |= self._premises.pop(key).rows
        # Pyomo's visitor remembers values.
        self._visitor = None
        return outdated

    def add_row(self, lower: Any, left: Any, right: Any, upper: Any, describe: Callable[[], str]) -> int:
        """Append the two bounds and then the body, `left` less any `right`. Return the row's number."""
        self._row += 1
        for side, bound, absent in ((LOWER, lower, -math.inf), (UPPER, upper, math.inf)):
            if bound is None or _kind(bound) is _Kind.NUMBER:
                self._add(side, absent if bound is None else evaluate(bound), ONE)
            elif self._is_constant(bound):
                self._add(side, 1.0, self._factor(bound, ONE))
            else:
                raise ModelError(f"{describe()} is a range with the bound {bound}, which is not fixed.")
        self._add_side(left, 1.0, describe)
        self.middles.append(len(self.cols))
        if right is not None:
            self._add_side(right, -1.0, describe)
        self.ends.append(len(self.cols))
        return self._row

    def column(self, variable: Any) -> int:
        col = self._cols.setdefault(id(variable), len(self.variables))
        if col == len(self.variables):
            self.variables.append(variable)
        return col

    def factor_values(self) -> FloatArray:
        values: list[float] = []
        for factor in self._factors:
            values.append(
                values[factor[0]] * values[factor[1]] if type(factor) is tuple else evaluate(factor)
            )
        return np.array(values)

    def _add(self, col: int, number: float, factor: int) -> None:
        self.cols.append(col)
        self.numbers.append(number)
        self.factors.append(factor)

    def _add_side(self, side: Any, sign: float, describe: Callable[[], str]) -> None:
        start = len(self.cols)
        if not self._walk(side, sign):
            del self.cols[start:], self.numbers[start:], self.factors[start:]
            self._add_by_values(side, sign, describe)

    def _walk(self, body: Any, sign: float) -> bool:
        """Add the terms of `body`, or return False if its form alone does not show it to be linear."""
        todo: list[tuple[Any, float, int]] = [(body, sign, ONE)]
        named: set[int] = set()
        repeats = 0
        while todo:
            node, number, factor = todo.pop()
            kind = _kind(node)
            if kind is _Kind.SUM:
                todo += [(rest, number, factor) for rest in self._add_monomials(node.args, number, factor)]
            elif kind is _Kind.VARIABLE:
                self._add(self.column(node), number, factor)
            elif kind is _Kind.NUMBER:
                self._add(CONSTANT, number * evaluate(node), factor)
            elif kind is _Kind.NEGATION:
                todo.append((node.args[0], -number, factor))
            elif kind is _Kind.NAMED:
                repeats += id(node) in named
                if repeats > _MOST_REPEATS:
                    return False
                named.add(id(node))
                todo.append((self._assume(node, node.expr), number, factor))
            elif kind is _Kind.PRODUCT and (split := self._split(*node.args)):
                todo.append((split[1], *self._times(split[0], number, factor)))
            elif kind is _Kind.DIVISION and self._is_constant(node.args[1]):
                inverse = nodes.DivisionExpression((1.0, node.args[1]))
                inverse = evaluate(inverse) if _kind(node.args[1]) is _Kind.NUMBER else inverse
                todo.append((node.args[0], *self._times(inverse, number, factor)))
            elif self._is_constant(node):
                self._add(CONSTANT, number, self._factor(node, factor))
            else:
                return False
        return True

    def _add_monomials(self, terms: list[Any], number: float, factor: int) -> list[Any]:
        """Add a sum's variables and their plain multiples, which are most of a model. Return the rest."""
        cols, numbers, factors, known, rest = self.cols, self.numbers, self.factors, self._cols, []
        monomial = nodes.MonomialTermExpression
        for term in terms:
            multiple, variable = term.args if type(term) is monomial else (1.0, term)
            col = known.get(id(variable))
            if col is None and _kind(variable) is _Kind.VARIABLE:
                col = self.column(variable)
            if col is None:
                rest.append(term)
            elif type(multiple) in (float, int):
                cols.append(col)
                numbers.append(number * multiple)
                factors.append(factor)
            elif _kind(multiple) is _Kind.PARAMETER:
                self._add(col, number, self._factor(multiple, factor))
            else:
                rest.append(term)
        return rest

    def _split(self, left: Any, right: Any) -> tuple[Any, Any] | None:
        """A product's constant side, and then the other. One that is constant for good comes first."""
        if _kind(right) in (_Kind.NUMBER, _Kind.PARAMETER):
            return right, left
        if self._is_constant(left):
            return left, right
        return (right, left) if self._is_constant(right) else None

    def _times(self, constant: Any, number: float, factor: int) -> tuple[float, int]:
        if _kind(constant) is _Kind.NUMBER:
            return number * evaluate(constant), factor
        return number, self._factor(constant, factor)

    def _factor(self, expression: Any, times: int) -> int:
        factor = self._numbered(id(expression), expression)
        return factor if times == ONE else self._numbered((factor, times), (factor, times))

    def _numbered(self, key: Any, factor: Any) -> int:
        number = self._factor_numbers.setdefault(key, len(self._factors))
        if number == len(self._factors):
            self._factors.append(factor)
        return number

    def _is_constant(self, expression: Any) -> bool:
        """Whether it has no free variable. If so, the row comes to rest on its staying that way."""
        if _kind(expression) in (_Kind.NUMBER, _Kind.PARAMETER):
            return True
        subjects = []
        for subject in _subjects(expression):
            if _kind(subject) is _Kind.VARIABLE and not subject.fixed:
                return False
            subjects.append(subject)
        for subject in subjects:
            self._assume(subject, subject.expr if _kind(subject) is _Kind.NAMED else subject)
        return True

    def _assume(self, subject: Any, contents: Any) -> Any:
        if id(subject) not in self._premises:
            self._premises[id(subject)] = _Premise(subject, contents, set())
        self._premises[id(subject)].rows.add(self._row)
        return contents

    def _add_by_values(self, body: Any, sign: float, describe: Callable[[], str]) -> None:
        """Leave it to Pyomo, which knows that x**p is linear while p is 1."""
        self._fleeting.add(self._row)
        self._visitor = self._visitor or versions.linear_visitor()
        found = self._visitor.walk_expression(body)
        if found.nonlinear is not None:
            term = str(found.nonlinear)
            term = term if len(term) <= _LONGEST_QUOTE else term[:_LONGEST_QUOTE] + "..."
            raise ModelError(
                f"{describe()} has the nonlinear term {term}, and surfacelp solves only linear "
                "programs. Linearise it, or fix enough of its variables."
            )
        self._add(CONSTANT, sign * evaluate(found.constant), ONE)
        for subject in _subjects(body):
            # Those that Pyomo drops for a coefficient of zero need a value too.
            if _kind(subject) is _Kind.VARIABLE and not subject.fixed:
                self._add(self.column(subject), sign * evaluate(found.linear.get(id(subject), 0.0)), ONE)


def evaluate(expression: Any) -> float:
    """The value of a number or of an expression; NaN if it has none."""
    try:
        value = expression(exception=False) if callable(expression) else expression
        # An array of one number is that number, as it was to NumPy's `float` until lately.
        return float(value.item() if isinstance(value, np.ndarray) else value)
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def _subjects(expression: Any) -> Iterator[Any]:
    """Each variable and named expression in it, once."""
    todo, seen = [expression], set()
    while todo:
        node = todo.pop()
        kind = _kind(node)
        if kind in (_Kind.NUMBER, _Kind.PARAMETER) or id(node) in seen:
            continue
        seen.add(id(node))
        if kind in (_Kind.VARIABLE, _Kind.NAMED):
            yield node
        if kind is not _Kind.VARIABLE:
            todo += [node.expr] if kind is _Kind.NAMED else node.args


def _kind(node: Any) -> _Kind:
    kind = _KINDS.get(type(node))
    if kind is None:
        if type(node) in native_types or not hasattr(node, "is_potentially_variable"):
            kind = _Kind.NUMBER
        elif node.is_variable_type():
            kind = _Kind.VARIABLE
        elif node.is_named_expression_type():
            kind = _Kind.NAMED
        elif isinstance(node, NPV_Mixin) or not node.is_expression_type():
            kind = _Kind.PARAMETER
        else:
            kind = _Kind.OTHER
        _KINDS[type(node)] = kind
    return kind
