import pytest

import surfacelp
from surfacelp.system import memory
from surfacelp_halem import dense

SLURM_V2 = {
    "proc/self/cgroup": "0::/slurm/job_7/step_0\n",
    "sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
    "sys/fs/cgroup/slurm/job_7/step_0/memory.current": "5\n",
    "sys/fs/cgroup/slurm/job_7/memory.max": "4000\n",
    "sys/fs/cgroup/slurm/job_7/memory.current": "1500\n",
    "sys/fs/cgroup/slurm/job_7/memory.stat": "active_file 9\ninactive_file 300\n",
}
CONTAINER_V1 = {
    "proc/self/cgroup": "5:pids:/x\n4:memory:/docker/abc\n0::/\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
    "sys/fs/cgroup/memory/memory.usage_in_bytes": "700\n",
}


@pytest.mark.parametrize(("files", "room"), [({}, 10_240), (SLURM_V2, 2800), (CONTAINER_V1, 1300)])
def test_the_tightest_limit_counts_less_what_is_in_use(files, room, tmp_path, monkeypatch):
    for name, text in (files | {"proc/meminfo": "MemTotal: 99 kB\nMemAvailable:  10 kB\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    assert memory.available_memory() == room


def test_where_the_system_tells_nothing_it_is_the_whole_machine(tmp_path, monkeypatch):
    assert 0 < memory.available_memory() <= memory.physical_memory()
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    assert memory.available_memory() == memory.physical_memory()


def test_the_dense_tableau_must_fit_into_it(monkeypatch):
    monkeypatch.setattr(dense, "_SURELY_FREE", 0)
    monkeypatch.setattr(dense, "available_memory", lambda: 1000)
    with pytest.raises(surfacelp.InputError, match="more than this machine has free"):
        surfacelp.solve(surfacelp.generators.dense(40), engine="dense")
