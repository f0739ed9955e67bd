"""One rank's blocks, each with a thread. A round is too short for a lock, so the threads watch counters."""

cimport cython

from surfacelp.plugin cimport CompiledMap, await_count, publish
from surfacelp_halem.dense.block cimport Block
from surfacelp_halem.dense.messages cimport Candidate, Command, beats, command_size, height_of


@cython.final
cdef class Worker:
    """A block that a thread of its own works on, and the worker of the block after it, if there is one."""

    cdef Block block
    cdef Worker following
    cdef const Command* command  # NULL to end the thread
    cdef long given, done

    def __init__(self, Block block not None, Worker following):
        self.block, self.following = block, following

    def work(self):
        with nogil:
            await_count(&self.given, 1)
            while self.command != NULL:
                self.block.obey(self.command)
                publish(&self.done, self.done + 1)
                await_count(&self.given, self.done + 1)

    def dismiss(self):
        self.give(NULL)

    cdef void give(self, const Command* command) noexcept nogil:
        self.command = command
        publish(&self.given, self.given + 1)

    cdef void give_all(self, const Command* command) noexcept nogil:
        self.give(command)
        if self.following is not None:
            self.following.give_all(command)

    cdef const Candidate* best_of_all(self, const Candidate* best) noexcept nogil:
        """Wait for this block and those after it. `best` is that of the blocks before."""
        await_count(&self.done, self.given)
        if beats(self.block.candidate, best):
            best = self.block.candidate
        return best if self.following is None else self.following.best_of_all(best)


@cython.final
cdef class Blocks(CompiledMap):
    """A rank's share of the edges: every block obeys the command, and the best candidate is the answer."""

    cdef Block first
    cdef Worker others

    def __init__(self, Block first not None, Worker others):
        self.first, self.others, self.state_size = first, others, command_size(first.model.n_rows)
        self.answer_size = sizeof(Candidate) // sizeof(double) + height_of(first.model.n_rows)

    cdef const double* map(self, const double* state) noexcept nogil:
        if self.others is not None:
            self.others.give_all(<const Command*>state)
        self.first.obey(<const Command*>state)
        if self.others is None:
            return <const double*>self.first.candidate
        return <const double*>self.others.best_of_all(self.first.candidate)

    cdef bint prefers(self, const double* later, const double* earlier) noexcept nogil:
        return beats(<const Candidate*>later, <const Candidate*>earlier)


def state_size(int n_rows):
    return command_size(n_rows)
