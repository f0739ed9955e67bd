import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info

from surfacelp.system.blas import OneBlasThread, load_scipy_blas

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


def test_the_limit_is_lifted_by_whichever_thread_ends_last():
    def counts():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    load_scipy_blas()
    before, first, second = counts(), OneBlasThread(), OneBlasThread()
    with ThreadPoolExecutor(1) as other:
        first.__enter__()
        other.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        assert counts() <= {1}
        other.submit(second.__exit__, None, None, None).result()
    assert counts() == before
