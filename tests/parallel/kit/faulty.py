"""A method that goes wrong on request, on the rank that it is told to."""

import os
import pickle
import signal
import sys
import time
import weakref
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from surfacelp import InputError, plugin


def leave_trace():
    if "FAULTY_TRACES" in os.environ:
        maps = Path("/proc/self/maps").read_text().split()
        trace = (os.getpid(), os.getppid()), [word for word in maps if word.startswith("/dev/shm/")]
        draft = Path(os.environ["FAULTY_TRACES"], f"{os.getpid()}.draft")
        draft.write_bytes(pickle.dumps(trace))
        draft.rename(draft.with_suffix(".trace"))


def commit(fault):
    if fault == "raise":
        raise ZeroDivisionError("as asked")
    if fault == "refuse":
        raise InputError("refused as asked")
    if fault == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "hang":
        time.sleep(600)
    if fault == "print":
        print("chatter without an end of line", end="", flush=True)


@dataclass
class Mischief:
    fault: str
    rank: int

    def map(self, state, items):
        if state[0] == 0:
            leave_trace()
        elif self.rank in items:
            commit(self.fault)
        return np.array([float(os.environ.get("OPENBLAS_NUM_THREADS", 0)), plugin.usable_cores()])

    def reduce(self, left, right):
        return np.r_[left, right]


class Faulty(plugin.Method):
    wants_presolve = False

    @dataclass(frozen=True)
    class Options(plugin.Options):
        fault: str = "none"
        rank: int = 0
        only_columns: int | None = None

    def solve(self, task):
        if self.options.fault == "forget":
            entries = weakref.ref(task.model.data)
            task.set_model_aside()
            task.note(f"The model is {'freed' if entries() is None else 'kept'}")
        task.note(f"SciPy is {'loaded' if 'scipy.sparse' in sys.modules else 'not loaded'}")
        vertex, ranks = task.first_vertex(), range(task.executor.ranks)
        fault = self.options.fault if self.options.only_columns in (None, task.model.n_cols) else "none"
        with task.executor.open(Mischief(fault, self.options.rank)) as run:
            threads, cores = run(np.zeros(1), ranks).reshape(-1, 2).T
            task.note(f"BLAS threads: {threads}. Cores: {', '.join(f'{count:.0f}' for count in cores)}")
            run(np.ones(1), ranks)
            while fault == "loop":
                task.budget.poll()
                run(np.ones(1), ranks)
        return vertex.walk()
