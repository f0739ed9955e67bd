"""Real ranks under a user's own mpiexec."""

from dataclasses import astuple
from functools import cache

import numpy as np
import pytest

import surfacelp
from surfacelp import InputError, generators
from surfacelp.parallel.errors import RankError

# For MPICH over libfabric or UCX, and for Open MPI.
TCP_ON_LOOPBACK = {
    "MPIR_CVAR_NOLOCAL": "1",
    "MPIR_CVAR_CH4_NETMOD": "ofi",
    "FI_PROVIDER": "tcp",
    "FI_TCP_IFACE": "lo",
    "UCX_TLS": "tcp,self",
    "UCX_NET_DEVICES": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "tcp,self",
    "OMPI_MCA_btl_tcp_if_include": "lo",
}


@cache
def serial_walks():
    from worlds import cases

    return {name: surfacelp.solve(problem, **options) for name, problem, options in cases()}


def assert_serial_walks(found):
    assert found.keys() == serial_walks().keys()
    for name, alone in serial_walks().items():
        result, rounds = found[name]
        assert result.status == alone.status == "optimal", name
        assert astuple(result.stats)[:4] == astuple(alone.stats)[:4], name
        assert rounds > 0 or name == "aem, two edges", name  # it shares only long searches
        for ours, theirs in ((result.x, alone.x), (result.path, alone.path)):
            if theirs is not None:
                # Apex adds up its ranks' parts, so only its last digits depend on them.
                np.testing.assert_allclose(ours, theirs, 0, 1e-7 if "apex" in name else 1e-12, err_msg=name)
        if "dense" in name:
            np.testing.assert_array_equal(result.path, alone.path, name)
            assert rounds <= 1, name  # the one that builds the blocks; the rest are compiled


@pytest.mark.parametrize("ranks", [1, 2, 3, 4])
def test_every_engine_walks_the_serial_path_and_every_rank_gets_it(in_world, ranks):
    for found, _ in in_world("walks", ranks):
        assert_serial_walks(found)


def test_the_paths_are_the_same_over_tcp_with_shared_memory_off(in_world):
    (first, ours), (second, theirs) = in_world("walks", 2, environment=TCP_ON_LOOPBACK)
    assert_serial_walks(first)
    assert_serial_walks(second)
    between = ours & {(peer, own) for own, peer in theirs}
    assert between and all(own[0] == peer[0] == "127.0.0.1" for own, peer in between)


def test_where_mpi_hides_its_functions_the_dense_engine_goes_through_python(in_world):
    alone = surfacelp.solve(generators.dense(45, 70), engine="dense", record_path=True)
    assert all(np.array_equal(result.path, alone.path) for result in in_world("without_addresses", 2))


@pytest.mark.parametrize("ranks", [2, 4])
def test_auto_races_over_the_ranks(in_world, ranks):
    optimum = surfacelp.solve(generators.production_planning(30, 20)).objective
    for won, held in in_world("races", ranks):
        assert won.method in ("barrier", "apex", "halem") and won.objective == pytest.approx(
            optimum, rel=1e-12
        )
        assert won.stats.moves > 0 and held.status == "time_limit" and 0 < held.stats.steps <= 40


def test_an_entrant_on_another_rank_gets_the_real_check(in_world):
    assert list(in_world("checks", 2)) == [("optimal", []), ("optimal", [False, True])]


def test_launched_ranks_ask_the_caller_whether_a_point_passes(mpiexec):
    problem = generators.production_planning(12, 9)
    alone, shared = (surfacelp.solve(problem, "apex", crossover=False, ranks=ranks) for ranks in (1, 2))
    assert shared.status == "optimal" and shared.basis is None and np.array_equal(shared.x, alone.x)


def test_answers_combine_in_order_and_each_job_keeps_its_own_state(in_world):
    expected = [list(range(11)), [50_000, 50_001], [], [2 * (2**40 + k) for k in (0, 3, 6)]]
    for answers in in_world("listings", 5):
        assert [answer.tolist() for answer in answers] == expected


def test_a_failure_reaches_every_rank_and_leaves_the_communicator_usable(in_world):
    cube = generators.cut_cube(3)
    changed = surfacelp.Solver(cube)
    changed.set_costs([3, 2, 1])
    for rank, found in enumerate(in_world("mishaps", 3)):
        assert found["solver"].objective == changed.solve().objective
        assert isinstance(found["worker raises"], RankError)
        assert str(found["worker raises"]) == "Rank 2 raised ZeroDivisionError: as asked"
        assert isinstance(found["rank 0 raises"], RankError if rank else ZeroDivisionError)
        for case in ("bad option", "many, bad option"):
            assert isinstance(found[case], InputError) and "'engine'" in str(found[case])
        assert found["time limit"].status == "time_limit"
        assert found["ctrl-c"].status == found["sigterm"].status == "interrupted"
        assert found["ctrl-c, sweeps"].status == "interrupted"
        assert (found["ctrl-c, compiled"].status, found["ctrl-c, compiled"].stats.steps) == ("interrupted", 3)
        for case in ("many, ctrl-c", "many, sigterm"):
            assert [result.status for result in found[case]] == ["optimal", *["interrupted"] * 5]
        first, bad, *rest = found["many"]
        assert isinstance(bad, InputError)
        assert [result.x.size for result in (first, *rest)] == list(range(3, 9))
        assert found["only rank 0 has the problem"].objective == surfacelp.solve(cube).objective


def test_comm_must_be_a_communicator():
    with pytest.raises(InputError, match="mpi4py communicator"):
        surfacelp.solve(generators.cut_cube(3), comm=2)
