"""Which package and which layer may import which, in Python and in Cython, and where tolerances live."""

import ast
import io
import re
import tokenize
import tomllib
from collections import defaultdict
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import surfacelp
from support import bare_task
from surfacelp import plugin

ROOT = Path(__file__).parents[1]
PACKAGES = [
    path.parent for path in [*ROOT.glob("plugins/*/__init__.py"), *ROOT.glob("adapters/*/__init__.py")]
]
PACKAGES.append(ROOT / "surfacelp")
FOLDERS = {"plugins", "adapters", "tests", "benchmarks"}
# The core's modules and folders, each of which may import those before it.
LAYERS = [
    "system", "errors", "wording", "paths", "migrations", "usable", "arrays", "problem", "result", "options",
    "kernel", "edits", "linalg", "geometry", "presolve", "proof", "engine",
    "parallel", "contract", "faces", "repair", "pipeline",
    "solver", "plugin",
    "formats", "analysis", "modelling", "scipy_api",
    "generators", "examples", "testing", "plotting", "bench", "cli",
]  # fmt: skip
SOLVERS_IN_SCIPY = re.compile(r"scipy\.optimize\.(linprog|milp|_linprog|_milp|_highs|\*)")
DOTTED = re.compile(r"\w+(?:\.\w+)*")
STRING_OF_A_NAME = re.compile(rf"""["']({DOTTED.pattern})["']""")


def statements(source):
    """Each logical line on one line, without comments and prose. Python's tokens serve for Cython too."""
    words = []
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.NEWLINE:
            yield " ".join(words).replace(" . ", ".")
            words = []
        elif token.type in (tokenize.NAME, tokenize.OP) or STRING_OF_A_NAME.fullmatch(token.string):
            words.append("import" if token.string == "cimport" else token.string)


def names_used(source):
    """The full name of all that is imported, by a statement or by a string, or reached through an import."""
    imported = {}
    for statement in statements(source):
        if re.match(r"import |from .*\bimport\b", statement):
            node = ast.parse(statement).body[0]
            prefix = f"{node.module}." if getattr(node, "module", None) else ""
            for alias in node.names:
                imported[alias.asname or alias.name] = prefix + alias.name
                yield prefix + alias.name
            continue
        yield from (name for name in STRING_OF_A_NAME.findall(statement) if name not in FOLDERS)
        for name in DOTTED.findall(statement):
            head, dot, rest = name.partition(".")
            if dot:
                yield imported.get(head, head) + dot + rest


def breaches(package, source):
    def forbidden(name):
        top = name.partition(".")[0]
        if top == "highspy":
            return package != "surfacelp_highs"
        if top in {folder.name for folder in PACKAGES}:
            return top not in (package, "surfacelp")
        return top in FOLDERS or SOLVERS_IN_SCIPY.match(name)

    return sorted(filter(forbidden, set(names_used(source))))


@pytest.mark.parametrize("package", PACKAGES, ids=lambda folder: folder.name)
def test_a_package_imports_only_the_core_and_no_other_solver(package):
    paths = [path for path in package.rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd")]
    found = {str(path): breaches(package.name, path.read_text(encoding="utf-8")) for path in paths}
    assert found
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("package", "source"),
    [
        ("surfacelp", "import os, surfacelp_halem"),
        ("surfacelp", "def f():\n    from surfacelp_pulp.model import (\n        read,\n    )"),
        ("surfacelp", "from surfacelp_halem.dense.vertex cimport DenseVertex"),
        ("surfacelp", "import_module('surfacelp_apex.tuned')"),
        ("surfacelp", "from plugins import surfacelp_aem"),
        ("surfacelp_aem", "cimport surfacelp_halem.greatest"),
        ("surfacelp_aem", "import surfacelp_pyomo"),
        ("surfacelp_pulp", "from surfacelp_halem import Halem"),
        ("surfacelp_halem", "import highspy as h"),
        ("surfacelp_halem", 'import_extra("highspy", "highs")'),
        ("surfacelp_apex", "from scipy.optimize import nnls, linprog as solve"),
        ("surfacelp_apex", "import scipy.optimize\nscipy.optimize.linprog(c)"),
        ("surfacelp_highs", "from scipy import optimize as so\nso.milp(c)"),
    ],
)
def test_a_breach_is_seen(package, source):
    assert breaches(package, source + "\n")


def sources(folder):
    paths = (path for path in folder.rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd"))
    return {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in paths}


def core_modules_used(source):
    """The first name after `surfacelp.` in each import."""
    imports = "\n".join(line for line in statements(source) if re.match(r"import |from .*\bimport\b", line))
    return {name.split(".")[1] for name in names_used(imports + "\n") if name.startswith("surfacelp.")}


def layers_skipped(layer, source):
    """The layers that `source` uses, though they come after its own. A name of the top package is a door."""
    used = core_modules_used(source) - {"__version__"}
    return sorted(
        name for name in used if LAYERS.index(name if name in LAYERS else "solver") > LAYERS.index(layer)
    )


def test_a_layer_imports_only_those_before_it():
    found = {
        str(path): layers_skipped(path.parts[1].partition(".")[0], source)
        for path, source in sources(ROOT / "surfacelp").items()
        if path.parts[1] not in ("__init__.py", "__main__.py")
    }
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "from surfacelp.proof.kkt cimport KktCheck",
        "from surfacelp.geometry cimport sides",
        "def f():\n    import surfacelp.cli.program",
        "from surfacelp import solve",
    ],
)
def test_a_skipped_layer_is_seen(source):
    assert layers_skipped("linalg", source + "\n") and not layers_skipped("cli", source + "\n")


def test_the_core_spells_a_methods_name_only_as_a_default():
    """These files hold the same words as SciPy's methods, the papers' cubes and other solvers' options."""
    others = {"scipy_api.py", "cubes.py", "translation.py", "other_solvers.py"}
    name = re.compile(r'(?<!str = )(?<!default = )"({})"'.format("|".join(surfacelp.methods())))
    found = {
        str(path): set(name.findall("\n".join(statements(source)))) - {"surfacelp"}
        for path, source in sources(ROOT / "surfacelp").items()
    }
    assert {Path(path).name for path, names in found.items() if names} == others


def test_few_modules_lie_loose():
    loose = {path.stem for path in (ROOT / "surfacelp").iterdir() if path.suffix in (".py", ".pyx", ".pxd")}
    assert len(loose) <= 16


def test_plugins_import_only_what_the_contract_offers():
    offered = {*surfacelp.__all__, "plugin"}
    found = {
        str(path): core_modules_used(source) - offered for path, source in sources(ROOT / "plugins").items()
    }
    assert {path: names for path, names in found.items() if names} == {}


def private_members(source):
    """The underscore names that `source` defines, and those that it reaches through something else."""
    defined, used = set(), set()
    for statement in statements(source):
        defined.update(re.findall(r"(?:^|\b(?:def|class|as) |\b(?:self|cls)\.|, )(_[a-zA-Z]\w*)", statement))
        if re.match(r"from surfacelp.*\bimport\b", statement):
            used.update(re.findall(r"(?:import|[,(]) (_[a-zA-Z]\w*)", statement))
            defined -= used
        used.update(re.findall(r"(?<!\bself)(?<!\bcls)\.(_[a-zA-Z]\w*)", statement))
    return defined, used


def test_no_underscore_member_is_used_outside_its_package():
    defined, used = defaultdict(set), defaultdict(set)
    for folder in PACKAGES:
        for path, source in sources(folder).items():
            own, reached = private_members(source)
            defined[path.parent] |= own
            used[path.parent] |= reached
    # A name that none of ours defines belongs to a library, such as os._exit. So does a notebook's hook,
    # a name that linopy and optlang both have, and the network of PyPSA's accessor.
    ours = set().union(*defined.values()) - {"_repr_png_", "_variables", "_n"}
    found = {str(package): (names & ours) - defined[package] for package, names in used.items()}
    assert {package: names for package, names in found.items() if names} == {}


def test_an_underscore_member_is_seen():
    source = "from surfacelp.a import _b\ndef _c(v):\n    self._d = v._e + f()._g\n"
    assert private_members(source) == ({"_c", "_d"}, {"_b", "_e", "_g"})


def test_small_numbers_are_named_among_the_tolerances():
    """Durations and the data of test problems are no tolerances, nor are guards against underflow."""
    small = re.compile(r"(?m)^(?!\s*#|_\w+_SECONDS = |USUAL_TOLERANCE = ).*\b\d[\d.]*e-\d\d?\b.*")
    found = {
        str(path): small.findall(re.sub(r'(?s)""".*?"""|"[^"\n]*"', "", source))
        for folder in PACKAGES
        for path, source in sources(folder).items()
        if path.as_posix() not in ("surfacelp/kernel/tolerances.py", "surfacelp/testing/cases.py")
    }
    assert {path: lines for path, lines in found.items() if lines} == {}


def test_the_wheel_lists_every_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    listed = settings["tool"]["scikit-build"]["wheel"]["packages"]
    assert sorted(ROOT / name for name in listed) == sorted(PACKAGES)


def test_every_installed_module_has_the_name_of_the_project():
    installed = {name for name, owners in packages_distributions().items() if "surfacelp" in owners}
    if not installed:
        pytest.skip("surfacelp is on the path but was not installed")
    assert {name for name in installed - {"__pycache__", ".."} if "surfacelp" not in name} == set()


def test_what_a_built_in_plugin_uses_of_a_task_or_a_vertex_is_in_the_manual():
    page = (ROOT / "docs" / "plugins.md").read_text("utf-8")
    code = " ".join(re.findall("```.*?```|`[^`]+`", page, re.DOTALL))
    manual, task = set(re.findall(r"\w+", code)), bare_task(plugin.Model.of(surfacelp.Problem([1], None)))
    members = {*vars(plugin.Task), *vars(plugin.Vertex), *vars(plugin.Budget), *vars(task)}
    used = {
        name
        for path, source in sources(ROOT / "plugins").items()
        if path.suffix == ".py"
        for name in re.findall(r"\b_?(?:task|vertex|budget)\.(\w+)", source)
    }
    assert len(used & members) > 30 and sorted(used & members - manual) == []
