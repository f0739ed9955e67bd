import threading

import surfacelp
from surfacelp.pipeline import watcher
from surfacelp_dual_simplex import DualSimplex


def test_a_stage_that_takes_no_step_still_shows_in_the_log(monkeypatch):
    heard, solve, threads = threading.Event(), DualSimplex.solve, threading.active_count()

    class Log:
        def write(self, line):
            if line.startswith("thinking"):
                heard.set()

    def think_first(self, task):
        task.budget.remark = "thinking"
        assert heard.wait(60)
        return solve(self, task)

    monkeypatch.setattr(watcher, "_SILENT_SECONDS", 0.01)
    monkeypatch.setattr(DualSimplex, "solve", think_first)
    assert (
        surfacelp.solve(surfacelp.generators.transportation(3), "dual_simplex", log=Log()).status == "optimal"
    )
    assert threading.active_count() == threads
