"""A model whose bounds give way at a price, and whose costs may hold the point back from infinity."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import LEAST_WEIGHT, NEARLY_ALL
from surfacelp.proof.allowances import Allowances
from surfacelp.result import Basis, Status


class ElasticModel(WorkingModel):
    """The scaled model with a column added for each bound that may give way.

    Extra column k adds `way[k]` times itself to the variable `owner[k]`. With `costs_give`, each cost pulls
    its variable toward its bound by its allowance, and an extra column takes a free variable's negative part.
    Call `set_reach` and `set_price` before the first solve, and at will after it.
    """

    is_resumable = False

    def __init__(
        self, base: WorkingModel, allowances: Allowances, columns_give: bool, costs_give: bool
    ) -> None:
        from scipy.sparse import eye_array, hstack

        assert base.scaling is not None and base.reduction is None
        super().__init__(base.given)
        self.scaling = base.scaling
        self._base, scaled, factors = base, base.model, base.scaling.factors
        n = self._n = scaled.n_cols
        gives = np.isfinite([scaled.lower, scaled.upper]) & (allowances.bounds > 0)
        gives[:, :n] &= columns_give
        sides, elastic = np.nonzero(gives)
        self._allowed = allowances.bounds[gives] / factors[elastic]
        self._least_weights = LEAST_WEIGHT * allowances.bound_measures[gives] / factors[elastic]
        self._elastic = slice(n, n + elastic.size)

        pulls = NEARLY_ALL * costs_give * allowances.costs * factors[:n] / base.scaling.cost_factor
        open_below, open_above = np.isinf(scaled.col_lower), np.isinf(scaled.col_upper)
        free = np.flatnonzero(open_below & open_above & costs_give)
        self._owner, self._way = np.r_[elastic, free], np.r_[2.0 * sides - 1, -np.ones(free.size)]
        self._own_costs = self._way * np.r_[scaled.c, np.zeros(scaled.n_rows)][self._owner]
        costs = np.r_[scaled.c + pulls * np.where(open_above, 1.0, -1.0 * open_below), self._own_costs]
        costs[self._elastic.stop :] += pulls[free]

        extra = hstack([scaled.A, -eye_array(scaled.n_rows)], "csc")[:, self._owner]
        extra.data *= np.repeat(self._way, np.diff(extra.indptr))
        A = hstack([scaled.A, extra], "csc")
        lower = np.r_[scaled.col_lower, np.zeros(self._owner.size), scaled.row_lower]
        upper = np.r_[scaled.col_upper, np.full(self._owner.size, np.inf), scaled.row_upper]
        lower[free] = 0
        self.model = Model(
            costs, A.indptr.astype(np.int32), A.indices.astype(np.int32), A.data, lower, upper, scaled.offset
        )

    def set_reach(self, times: float) -> None:
        """Let each bound give way by this many times its allowance."""
        self.model.upper[self._elastic] = times * self._allowed

    def set_price(self, times: float, at: FloatArray | None) -> None:
        """Charge `times` the objective's size for moving a bound by the size of its own terms.

        So the large rows give way first, and a row's dual can grow only so far. Both sizes are those at a
        point of this model. Without one, every bound has the same price.
        """
        scaled, count = self._base.model, self._allowed.size
        dearest = float(np.abs(scaled.c).max(initial=0.0)) or 1.0
        prices = np.full(count, dearest)
        if at is not None:
            x = self._folded(at)
            weights = np.r_[np.abs(x), scaled.row_sums(x)[1]][self._owner[:count]]
            weights = np.maximum(weights, self._least_weights)
            prices = (
                max(float(np.abs(scaled.c) @ np.abs(x)), LEAST_WEIGHT * dearest * weights.max(initial=0))
                / weights
            )
        self.model.c[self._elastic] = self._own_costs[:count] + times * prices

    def most_used(self, x: FloatArray) -> float:
        """How many times its allowance the bound that has given way most has done so."""
        return float((x[self._elastic] / self._allowed).max(initial=0.0))

    def extended(self, basis: Basis) -> Basis:
        return Basis(np.r_[basis.cols, np.full(self._owner.size, Basis.LOWER, np.int8)], basis.rows)

    def restore_point(self, x: FloatArray) -> FloatArray:
        return self._base.restore_point(self._folded(x))

    def restore(self, outcome: Outcome, noise: float = 0.0) -> Outcome:
        x = None if outcome.x is None else self._folded(outcome.x)
        ray = (
            self._folded(outcome.ray)
            if outcome.status == Status.UNBOUNDED and outcome.ray is not None
            else outcome.ray
        )
        basis = outcome.basis and self._folded_basis(outcome.basis)
        return self._base.restore(Outcome(outcome.status, x, outcome.row_duals, ray, basis), noise)

    def _folded(self, x: FloatArray) -> FloatArray:
        n = self._n
        return x[:n] + np.bincount(self._owner, self._way * x[n:], n)[:n]

    def _folded_basis(self, basis: Basis) -> Basis:
        """An extra column is parallel to its owner, so the owner can take its place."""
        n, free = self._n, self._owner[self._allowed.size :]
        states = np.r_[basis.cols[:n], basis.rows]
        states[free] = np.where(states[free] == Basis.BASIC, Basis.BASIC, Basis.FREE)
        states[self._owner[basis.cols[n:] == Basis.BASIC]] = Basis.BASIC
        return Basis(states[:n], states[n:])
