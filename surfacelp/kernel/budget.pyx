# cython: binding=True
"""Limits, step counters and Ctrl-C, for Python and for kernels that run without the GIL."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY, NAN

from surfacelp.system.native cimport monotonic

from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.result import Stats, Status

# Signals are looked at this often: soon enough for a person, and seldom enough to leave the GIL alone.
cdef double SIGNAL_SECONDS = 0.05
# The work of any step, beside what its method reports.
cdef double STEP_WORK = 300


@cython.final
cdef class Budget:
    """Counts a solve's steps and ends it, by raising Stopped, when a limit is reached."""

    def __init__(self, time_limit=None, iteration_limit=None):
        self.began = monotonic()
        self.deadline = INFINITY if time_limit is None else self.began + time_limit
        self.step_limit = LLONG_MAX if iteration_limit is None else min(iteration_limit, LLONG_MAX)
        self.next_signal_check = self.began + SIGNAL_SECONDS
        self.work_limit, self.turn_end, self.infeasibility = INFINITY, INFINITY, NAN
        self.remark = ""

    cpdef int poll(self) except -1 nogil:
        """Answer the time limit and Ctrl-C. Call it inside any loop that may run long."""
        if self.work >= self.turn_end:
            with gil:
                self.referee()
        if self.work >= self.work_limit:
            with gil:
                raise Stopped(Outcome(Status.WORK_LIMIT))
        cdef double now = monotonic()
        if now >= self.deadline:
            with gil:
                raise Stopped(Outcome(Status.TIME_LIMIT))
        if now >= self.next_signal_check:
            self.next_signal_check = now + SIGNAL_SECONDS
            with gil:
                PyErr_CheckSignals()
        return 0

    cpdef int check(self) except -1 nogil:
        """Answer every limit. Call it before each step."""
        if self.total >= self.step_limit:
            with gil:
                raise Stopped(Outcome(Status.ITERATION_LIMIT))
        return self.poll()

    cdef int add(self, Step step, long long steps) except -1 nogil:
        self.counts[<int>step] += steps
        self.total += steps
        self.work += STEP_WORK * steps
        self.last_step = step
        if self.watched:
            with gil:
                self._watcher.stepped(self, step)
        return 0

    def count(self, Step step, point=None, long long steps=1):
        """Count a step just taken. Give the feasible `point` that it led to, if it moved."""
        if point is not None and self.engine is not None:
            self.engine.point = point
        self.add(step, steps)

    def stand_on(self, point):
        """Say where the walk stands: a feasible point, which may later change in place, or None.

        The first such point begins the path, and the last is the answer after a limit.
        """
        if self.engine is not None:
            self.engine.point = point
        if self.watched and point is not None:
            self._watcher.arrived(self)

    def report_to(self, engine):
        """Pass each point on to this engine, or to none. Return the one that it replaces."""
        engine, self.engine = self.engine, engine
        return engine

    def cap_steps(self, long long step_limit):
        """Set the limit on all steps, and return the one that it replaces."""
        step_limit, self.step_limit = self.step_limit, step_limit
        return step_limit

    def cap_work(self, double work_limit):
        """Set the limit on `work`, and return the one that it replaces."""
        work_limit, self.work_limit = self.work_limit, work_limit
        return work_limit

    def give_turn(self, double work, referee):
        """Have `referee` called, in the solve's own thread, once this much more work is done."""
        self.referee, self.turn_end = referee, self.work + work

    def take_over(self, stats):
        """Count the steps that were taken under another budget."""
        for step, steps in enumerate((stats.start_steps, stats.moves, stats.scrolls, stats.finish_steps)):
            self.counts[step] += steps
            self.total += steps

    def watch(self, watcher):
        """Tell `watcher`, or nobody, of each step and of each new place to stand on."""
        self._watcher = watcher
        self.watched = watcher is not None

    @property
    def seconds_left(self):
        return max(self.deadline - monotonic(), 0.0)

    @property
    def steps_left(self):
        return max(self.step_limit - self.total, 0)

    @property
    def stats(self):
        return Stats(self.counts[0], self.counts[1], self.counts[2], self.counts[3], monotonic() - self.began)
