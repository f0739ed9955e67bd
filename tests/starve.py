"""`python starve.py ENGINE ...` solves with too little memory, in a forked process for each engine."""

import multiprocessing
import resource
import sys

from referee import TUNED
from surfacelp import generators


def address_space():
    with open("/proc/self/statm") as file:
        return int(file.read().split()[0]) * resource.getpagesize()


def starve(engine):
    large = (
        generators.dense(400, 400) if str(engine) == "halem dense" else generators.production_planning(60, 52)
    )
    large = large if engine.takes(large) else generators.dense(20_000, 6)
    # Imports and BLAS's own buffers come first: OpenBLAS ends the process if it cannot get them.
    small = generators.dense(150, 150 if engine.method != "visual" else 6)
    optimum, limits, ends = engine.solve(small).objective, resource.getrlimit(resource.RLIMIT_AS), set()
    for presolve in (True, False):
        for kilobytes in (0, *(int(100 * 1.4**k) for k in range(15))):
            resource.setrlimit(resource.RLIMIT_AS, (address_space() + 1024 * kilobytes, limits[1]))
            try:
                end = engine.solve(large, presolve=presolve, iteration_limit=20).status
            except MemoryError:
                end = "MemoryError"
            resource.setrlimit(resource.RLIMIT_AS, limits)
            ends.add(end)
    refusals = {"work_limit"} if engine.method == "barrier" else set()  # of a factor that does not fit
    assert ends - {"iteration_limit", "optimal"} - refusals == {"MemoryError"}, ends
    assert engine.solve(small).objective == optimum


if __name__ == "__main__":
    engines = {str(engine): engine for engine in TUNED}
    for name in sys.argv[1:]:
        child = multiprocessing.get_context("fork").Process(target=starve, args=[engines[name]])
        child.start()
        child.join()
        print(f"{name}: exit code {child.exitcode}", flush=True)
