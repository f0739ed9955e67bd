"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LINK = re.compile(r"""\]\(([^)\s]+)[^)]*\)|(?:src|href)="([^"]+)"|^\[[^\]]+\]: (\S+)""", re.MULTILINE)
# A page's commands run in the page's own process, since starting Python takes longer than any of them.
RUNNER = """
import runpy, sys

def run_command(words):
    from surfacelp.cli import main
    try:
        main(words, prog_name="surfacelp")
    except SystemExit as end:
        assert not end.code, f"exit code {end.code}"

runpy.run_path(sys.argv[1], {"run_command": run_command}, "__main__")
"""


def lines_of(page):
    """Each line with the language of the block that it is in, or None in prose. A fence reads as blank."""
    language, indent = None, ""
    for line in page.read_text(encoding="utf-8").splitlines():
        if fence := re.fullmatch(r"( *)```(\S*)\s*", line):
            language, indent = (fence[2], fence[1]) if language is None else (None, "")
            yield None, ""
        else:
            yield language, line.removeprefix(indent)
    assert language is None, f"{page.name} ends inside a block"


def as_python(language, line):
    if language == "console" and line.startswith("$ surfacelp"):
        return f"run_command({shlex.split(line[2:], comments=True)[1:]!r})"
    return line if language == "python" else ""


def script_of(page):
    """A page's examples as one program, whose line numbers are the page's."""
    return "\n".join(as_python(language, line) for language, line in lines_of(page))


def run_examples(page, folder):
    script, empty = folder / "page.py", folder / "empty"
    script.write_text(script_of(page), encoding="utf-8")
    empty.mkdir()
    options = {"capture_output": True, "text": True, "errors": "replace", "timeout": 600}
    return subprocess.run([sys.executable, "-c", RUNNER, script], cwd=empty, **options)


def anchors_of(page):
    """The anchors that GitHub gives to the headings."""
    anchors = set()
    for language, line in lines_of(page):
        if language is None and (heading := re.match(r"#+ (.*)", line)):
            slug = re.sub(r"[^\w\- ]", "", heading[1].strip().lower()).replace(" ", "-")
            repeats = (f"{slug}-{n}" if n else slug for n in range(len(anchors) + 1))
            anchors.add(next(anchor for anchor in repeats if anchor not in anchors))
    return anchors


def broken_links(page):
    prose = "\n".join(re.sub(r"`[^`]*`", "", line) for language, line in lines_of(page) if language is None)
    for link in map("".join, LINK.findall(prose)):
        if re.match(r"[a-z]+:", link):
            continue
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors_of(target)):
            yield link


@pytest.mark.parametrize("page", [p for p in PAGES if script_of(p).strip()], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    done = run_examples(page, tmp_path)
    if sys.platform == "win32" and "Ranks need" in done.stderr:
        pytest.skip("ranks cannot be launched on Windows")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize("block", ["python\nassert x == 2", "console\n$ surfacelp solve absent.mps"])
def test_a_failing_example_is_seen_at_its_line(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```python\nx = 1\n```\n```{block}\n```\n")
    done = run_examples(page, tmp_path)
    assert done.returncode == 1
    assert 'page.py", line 5' in done.stderr


def test_a_broken_link_is_seen(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n[1](#a-b-c) [2](page.md#d) ![3](absent.png)\n```python\n# d\n```\n")
    assert list(broken_links(page)) == ["page.md#d", "absent.png"]
