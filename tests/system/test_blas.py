import os
import subprocess
import sys

SCRIPT = """
import sys, surfacelp, threadpoolctl
from surfacelp.plugin import Task

def counts():
    return {each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"}

def cross_over(*args, real=Task.cross_over):
    assert "scipy.linalg" in sys.modules and counts() <= {1}, counts()
    return real(*args)

Task.cross_over, before = cross_over, counts()
for _ in range(2):
    assert surfacelp.solve(surfacelp.generators.transportation(9), "barrier").stats.moves
    assert counts() == before
"""


def test_a_blas_that_loads_in_mid_solve_has_one_thread_until_the_solve_ends():
    subprocess.run([sys.executable, "-c", SCRIPT], env=os.environ | {"OPENBLAS_NUM_THREADS": "2"}, check=True)
