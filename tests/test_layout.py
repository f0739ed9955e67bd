"""Which package may import which, in Python and in Cython."""

import ast
import io
import re
import tokenize
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = [
    path.parent for path in [*ROOT.glob("plugins/*/__init__.py"), *ROOT.glob("adapters/*/__init__.py")]
]
PACKAGES.append(ROOT / "surfacelp")
FOLDERS = {"plugins", "adapters", "tests", "benchmarks"}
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
        ("surfacelp", "from surfacelp_halem.dense.corner cimport Corner"),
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


def test_the_wheel_lists_every_package():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    listed = settings["tool"]["scikit-build"]["wheel"]["packages"]
    assert sorted(ROOT / name for name in listed) == sorted(PACKAGES)


def test_every_installed_module_has_the_name_of_the_project():
    installed = {name for name, owners in packages_distributions().items() if "surfacelp" in owners}
    if not installed:
        pytest.skip("surfacelp is on the path but was not installed")
    assert {name for name in installed - {"__pycache__", ".."} if "surfacelp" not in name} == set()
