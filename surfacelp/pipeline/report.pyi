from surfacelp.kernel.model import Model
from surfacelp.problem import Problem
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Result, Stats

def result_of(
    verdict: Verdict, problem: Problem, cutoff: float | None, stats: Stats, method: str
) -> Result: ...
def crossing(problem: Problem, model: Model) -> str: ...
def announced(result: Result) -> Result: ...
