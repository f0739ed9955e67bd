"""`solve_many`: independent problems, each solved whole by one rank."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from surfacelp.errors import InputError
from surfacelp.parallel import wire
from surfacelp.parallel.errors import RankError, portable
from surfacelp.parallel.launch import Launch
from surfacelp.parallel.world import require_communicator
from surfacelp.pipeline.many import dealing
from surfacelp.pipeline.report import announced
from surfacelp.pipeline.request import make_request
from surfacelp.pipeline.solving import solve
from surfacelp.problem import Problem, require_problem
from surfacelp.result import Result, Status


def solve_many(
    problems: Iterable[Problem],
    ranks: int = 2,
    method: str = "halem",
    comm: Any = None,
    launcher: Any = None,
    **options: Any,
) -> list[Result | Exception]:
    """Solve each problem, giving the next to whichever rank falls idle, and return the results in order.

    The keywords are those of `solve`, and limits apply to each problem. A problem that cannot be solved has
    its exception in its place, and loses no other. After Ctrl-C, what was not finished is `interrupted`.
    """
    options["method"] = method
    if comm is not None:
        return _in_world(comm, problems, options)
    study = _Study(problems, options, ranks, launcher)
    with suppress(KeyboardInterrupt):
        if study.ranks == 1 and study.launcher is None:
            study.solve_here()
        else:
            study.solve_on_launched_ranks()
    return study.results()


class _Study:
    def __init__(self, problems: Any, options: dict[str, Any], ranks: Any, launcher: Any = None) -> None:
        own = {key: value for key, value in options.items() if key != "method"}
        request = make_request(options["method"], own | {"ranks": ranks, "launcher": launcher})
        self.ranks, self.launcher, self.log = request.settings.ranks, request.launcher, request.log
        self.threads = request.settings.threads
        if request.callback is not None and (self.ranks > 1 or launcher is not None):
            raise InputError("solve_many takes a callback only with ranks=1, since the solves run elsewhere")
        if not isinstance(problems, Iterable) or isinstance(problems, str):
            raise InputError(f"solve_many needs a list of problems, not {type(problems).__name__}")
        self.options, self.portable_options = options, options | {"log": self.log is not None}
        self.problems = list(problems)
        self.found: dict[int, Result | Exception] = {}
        self.under_way: set[int] = set()
        for place, problem in enumerate(self.problems):
            try:
                require_problem(problem)
                if self.ranks > 1:
                    wire.pack(problem)  # an attribute may have been set to something that cannot travel
            except Exception as error:
                self.found[place] = error

    def waiting(self) -> list[int]:
        return [place for place in range(len(self.problems)) if place not in self.found]

    def results(self) -> list[Result | Exception]:
        for place in self.waiting():
            self.found[place] = dealing.unfinished()
        return [self.found[place] for place in range(len(self.problems))]

    def solve_here(self) -> None:
        for place in self.waiting():
            try:
                result = self.found[place] = solve(self.problems[place], **self.options)
            except Exception as error:
                self.found[place] = error
                continue
            # `solve` turns Ctrl-C into a status. A callback's stop is for its own problem alone.
            if result.status == Status.INTERRUPTED and "callback" not in result.message:
                return

    def solve_on_launched_ranks(self) -> None:
        while places := self.waiting():
            self.under_way = set()
            death = self._launch(places)
            if death is not None and not self.under_way:
                raise death
            # A death ends every rank. Trying alone each problem that was under way finds the one to blame.
            for place in sorted(self.under_way):
                if death := self._launch([place]):
                    self.found[place] = death

    def hear(self, kind: str, content: Any) -> None:
        if kind == dealing.DEALT:
            self.under_way.add(content)
            return
        place, self.found[place], log = content
        self.under_way.discard(place)
        if isinstance(result := self.found[place], Result):
            announced(result)
        if self.log is not None:
            self.log.write(f"Problem {place}:\n{log}")

    def _note(self, line: str) -> None:
        if self.log is not None:
            self.log.write(f"{line}\n")
            getattr(self.log, "flush", lambda: None)()

    def _launch(self, places: list[int]) -> RankError | None:
        with Launch(min(self.ranks, len(places)), self.launcher, [dealing.__name__], self.threads) as launch:
            launch.send((places, self.portable_options))
            for place in places:
                launch.send(self.problems[place])
            launch.wait_until_ready(_never, self._note)
            try:
                for _ in range(2 * len(places)):
                    self.hear(*launch.receive(_never))
            except RankError as death:
                return death
            launch.release()
        return None


def _never() -> None:
    """Only Ctrl-C ends a study early."""


def _in_world(comm: Any, problems: Any, options: dict[str, Any]) -> list[Result | Exception]:
    require_communicator(comm)
    from surfacelp.parallel.collective import joined

    with joined(comm) as channel:
        if channel.rank:
            parting = dealing.take_problems(channel)
            if isinstance(parting, Exception):
                raise parting
            return parting  # type: ignore[no-any-return]
        try:
            study = _Study(problems, options, channel.size)
            waiting = [(place, study.problems[place]) for place in study.waiting()]
            dealing.deal(channel, waiting, study.portable_options, study.hear)
        except Exception as error:
            dealing.dismiss(channel, portable(error, 0))
            raise
        dealing.dismiss(channel, study.results())
        return study.results()
