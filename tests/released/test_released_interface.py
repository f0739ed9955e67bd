"""A program written against a release keeps working: what its manual shows is all still there."""

from pathlib import Path

import pytest

from released.interface import interface, recorded, shown

VERSIONS = sorted(path.parent.name for path in Path(__file__).parent.glob("*/interface.json"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(then, now):
    """What a call that fitted the arguments `then` could trip over `now`."""
    if then is None:
        return []
    if now is None:
        return ["its arguments can no longer be read"]
    positions = [[name for name, kind, _ in side if kind in BY_POSITION] for side in (then, now)]
    found = [] if positions[1][: len(positions[0])] == positions[0] else ["arguments have moved"]
    kept = {name: (kind, default) for name, kind, default in now}
    found += [
        f"{name} has changed" for name, kind, default in then if kept.pop(name, None) != (kind, default)
    ]
    return found + [
        f"{name} is needed" for name, (kind, default) in kept.items() if default is None and "VAR" not in kind
    ]


@pytest.fixture(scope="module")
def now():
    return interface()


@pytest.mark.parametrize("version", VERSIONS)
def test_names_and_arguments(version, now):
    then = recorded(version)["names"]
    assert len(then) > 100 and sorted(then.keys() - now["names"].keys()) == []
    # These constructors take the core's own objects, which no program of a user's passes.
    inner = {"surfacelp.plugin:Task", "surfacelp.plugin:Progress"}
    found = {name: breaks(then[name], now["names"][name]) for name in then.keys() - inner}
    assert {name: faults for name, faults in found.items() if faults} == {}


@pytest.mark.parametrize("version", VERSIONS)
def test_commands_flags_and_methods(version, now):
    then = recorded(version)
    assert set(then["methods"]) <= set(now["methods"])
    for command, flags in then["flags"].items():
        assert set(flags) <= set(now["flags"][command]), command


def test_the_adapters_names():
    pytest.importorskip("pulp")
    import surfacelp_pulp

    for name in ("conflict", "direction", "ranging", "stats", "HALEM", "AEM", "ALFAMOVE", "APEX", "SIMPLEX"):
        assert callable(getattr(surfacelp_pulp, name))


A, B = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]


@pytest.mark.parametrize("now", [[A], [B, A], [A, [*B[:2], "2"]], [A, B, ["c", "KEYWORD_ONLY", None]], None])
def test_a_break_is_seen(now):
    assert breaks([A, B], now) and not breaks([A, B], [A, B, ["c", "KEYWORD_ONLY", "0"]])


def test_only_what_the_manual_shows_is_recorded(tmp_path):
    manual = "# Vertex\n`Vertex`: `walk(a)` has no state.\n# Else\n`point`\n```python\nsolve(b=2)\n```"
    (tmp_path / "README.md").write_text(manual)
    kept = {"m:Vertex": None, "m:Vertex.walk": [A, B], "m:solve": [A, B]}
    hidden = dict.fromkeys(["m:Vertex.walk_of", "m:Vertex.state", "m:Vertex.point", "m:Edge", "m:Edge.walk"])
    assert shown(kept | hidden, tmp_path) == kept | {"m:Vertex.walk": [A]}
