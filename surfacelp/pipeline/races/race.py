"""A race of methods, over this process's threads and over the ranks. The first checked proof wins."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.kernel.outcome import Outcome
from surfacelp.pipeline.races.other_ranks import OtherRanks
from surfacelp.pipeline.races.turns import Turns, task_apart
from surfacelp.result import Status


def race(task: Task, entrants: Sequence[Entrant]) -> Outcome:
    """Run the entrants on `task.threads` threads of each rank, and return the first proof that is checked.

    Where they outnumber the threads they take turns. The steps of all are counted. The callback and the log
    follow the first entrant, which has rank 0 to itself if there are more ranks.
    """
    ranks = task.executor.ranks
    turns = Turns(task_apart(task, task.engine), entrants if ranks == 1 else entrants[:1], task.threads)
    with ExitStack() as stack:
        others = OtherRanks(task, entrants[1:], turns, stack)
        if ranks > 1 and len(entrants) > 1:
            turns.between_turns = others.look
        turns.run()
        others.end()
    if others.proof is not None:
        task.engine.adopt(task.engine.fork(task.budget))
        return others.proof
    return _outcome_of(turns, task)


def _outcome_of(turns: Turns, task: Task) -> Outcome:
    first, winner = turns.runners[0], turns.winner
    if winner is not None and winner.outcome is not None:
        if winner is not first:
            task.engine.adopt(winner.task.engine)
        return winner.outcome
    for runner in turns.runners:
        if runner.outcome is not None and runner.outcome.is_final:  # stopped after it had converged
            return runner.outcome
    stop = first.outcome or Outcome(Status.INTERRUPTED)
    in_the_race = [runner for runner in turns.runners if not runner.has_left] or [first]
    leader = min(in_the_race, key=lambda runner: runner.lead)
    stop.method = leader.entrant.method
    if leader.outcome is not None and leader.outcome.row_duals is not None:
        stop.row_duals = leader.outcome.row_duals
    # At a limit the first entrant may stand outside the polytope, where another has a point to show.
    points = [runner.task.engine.point for runner in turns.runners]
    points += [runner.outcome.x for runner in turns.runners if runner.outcome is not None]
    if task.engine.point is None and stop.x is None and (found := [x for x in points if x is not None]):
        stop = replace(task.engine.completed(stop), x=min(found, key=lambda x: float(task.model.c @ x)))
    return stop
