"""Runs every contender on every case, taking the repeats in turn so that a noisy moment hits all alike."""

import hashlib
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import product

from surfacelp.bench.cases import Case
from surfacelp.bench.contenders import Contender
from surfacelp.bench.ledger import Key, Ledger
from surfacelp.bench.measure import Measurement
from surfacelp.bench.standings import Heat, relative_error
from surfacelp.bench.worker import Worker
from surfacelp.errors import InputError
from surfacelp.problem import Problem
from surfacelp.result import PROVEN
from surfacelp.wording import printable


@dataclass
class Contest:
    contenders: Sequence[Contender]
    time_limit: float
    repeats: int
    ledger: Ledger = field(default_factory=Ledger)
    heats: list[Heat] = field(default_factory=list)
    """One for each case that is finished."""
    unread: dict[str, str] = field(default_factory=dict)
    """The cases that could not be loaded, and why."""
    resumed: int = 0
    """How many runs the ledger already had."""

    def run(self, cases: Sequence[Case], announce: Callable[[str, int], None]) -> None:
        """`announce` is told before each run what it is, and how many have gone before."""
        runs = self.repeats * len(self.contenders)
        with Worker() as worker:
            for number, case in enumerate(cases):
                announce(case.name, number * runs)
                try:
                    problem = case.load()
                except InputError as error:
                    self.unread[case.name] = str(error)
                    warnings.warn(f"{case.name} is left out: {error}", stacklevel=2)
                    continue
                self.heats.append(self._heat(case, problem, worker, announce, number * runs))

    def _heat(
        self, case: Case, problem: Problem, worker: Worker, announce: Callable[[str, int], None], before: int
    ) -> Heat:
        best: dict[str, Measurement] = {}
        identity, size = (printable(case.name), _fingerprint(problem)), (*problem.A.shape, problem.A.nnz)
        for done, (repeat, contender) in enumerate(
            product(range(1, self.repeats + 1), self.contenders), before
        ):
            key = Key(*identity, contender.label, self.time_limit, repeat)
            # A run without an answer would only spend its limit again.
            if key.solver in best and best[key.solver].status not in PROVEN:
                continue
            if key in self.ledger.runs:
                self.resumed += 1
            else:
                announce(f"{case.name}: {key.solver}", done)
                run = worker.measure(contender, problem, self.time_limit)
                self.ledger.add(key, run, size, relative_error(run.objective, case.optimum))
            run = self.ledger.runs[key]
            best[key.solver] = min(best.get(key.solver, run), run, key=_rank)
        return Heat.judged(case, size, best, [each.label for each in self.contenders if not each.is_peer])


def _rank(run: Measurement) -> tuple[bool, float]:
    return run.status not in PROVEN, run.seconds or 0.0


def _fingerprint(problem: Problem) -> str:
    digest, A = hashlib.sha256(f"{problem.sense} {problem.offset!r} {problem.A.shape}".encode()), problem.A
    bounds = problem.row_lower, problem.row_upper, problem.col_lower, problem.col_upper
    for array in (problem.c, A.indptr, A.indices, A.data, *bounds):
        digest.update(array.tobytes())
    # The letter keeps a spreadsheet from reading it as a number.
    return f"h{digest.hexdigest()[:12]}"
