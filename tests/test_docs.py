"""The README and the manual work as written.

An `sh` block must succeed. In a `console` block, each line that begins with `$` is a command, and
what follows is what it prints, with `...` for anything. A `diff` block is the reader editing a
file. A page's blocks run in order, in one copy of the checkout.
"""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from helpers import COMMAND, DECKS, ENVIRONMENT, GOLDENS, PRINTOUTS, ROOT

import deckrun
from deckrun.jobs import registry

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.S | re.M)
    # CI itself runs the installation, and the benchmark takes minutes.
    return [
        (language, block)
        for language, block in found
        if language in languages and "venv" not in block and "benchmark" not in block
    ]


def pattern_of(quoted):
    return ".*?".join(map(re.escape, re.split(r"(?:\.\.\.\n?)+", quoted)))


class Terminal:
    def __init__(self, folder):
        self.folder = folder
        for name in ("decks", "golden_outputs", "docs"):
            shutil.copytree(ROOT / name, folder / name)

    def run(self, *command):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.run(command, cwd=self.folder, env=ENVIRONMENT, **options)

    def shell(self, script):
        prelude = f'set -eo pipefail\ndeckrun() {{ {shlex.join(COMMAND)} "$@"; }}\n'
        return self.run("bash", "-c", prelude + script)

    def sh(self, block):
        done = self.shell(block)
        assert done.returncode == 0, done.stdout

    def console(self, block):
        for step in re.split(r"(?m)^\$ ", block)[1:]:
            command, _, shown = step.partition("\n")
            done = self.shell(command)
            assert re.fullmatch(pattern_of(shown), done.stdout, re.S), (command, done.stdout)
            assert bool(done.returncode) == ("FAILED" in shown or "error:" in shown), command
            if command.startswith("cd "):
                self.folder /= command.removeprefix("cd ")

    def diff(self, block):
        old, new = (line[1:] for line in block.splitlines())
        deck = self.folder / "changed.dat"
        assert old in deck.read_text()
        deck.write_text(deck.read_text().replace(old, new))

    def python(self, block):
        done = self.run(sys.executable, "-c", block)
        assert "CORRECTED RUN" in done.stdout or "100% checked" in done.stdout
        assert done.returncode == 0, done.stdout


RUNNABLE = ("sh", "console", "diff", "python")


@pytest.mark.skipif(not shutil.which("bash") or sys.platform == "win32", reason="needs bash")
@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, *RUNNABLE)], ids=name_of)
def test_a_page_works_as_written(page, tmp_path):
    terminal = Terminal(tmp_path)
    for language, block in blocks(page, *RUNNABLE):
        getattr(terminal, language)(block)
    if page == TUTORIAL:
        failed, passed = (text_of(terminal.folder / f"{n}.html") for n in ("failed", "passed"))
        parts = re.findall(r"(?m)^\| (\w[^|]*) \|", text_of(page).split("## 7.")[1].split("##")[0])
        assert re.findall("<h2>(.*?)</h2>", failed) == parts[1:]
        assert "needs 1979" in passed


@pytest.mark.parametrize(
    "page", [PAGES[0], TUTORIAL, ROOT / "docs/guides/punching.md"], ids=name_of
)
def test_what_a_page_quotes_is_in_the_files(page):
    files = [*DECKS.glob("*.dat"), GOLDENS / "trend-1977.txt", PRINTOUTS / "trend-1977.toml"]
    whole = "".join(map(text_of, [*files, ROOT / "docs" / "sales.csv"]))
    quotes = [block for _, block in blocks(page, "text", "toml")]
    assert quotes
    assert [each for each in quotes if not re.search(pattern_of(each), whole, re.S)] == []


def test_the_examples_of_formats_read_as_the_page_says():
    page = text_of(ROOT / "docs" / "reference" / "decks.md")
    rows = re.findall(r"\| `(\(.*\))` \| `(.*)` \| ([\d.]+)(?: and ([\d.]+))?", page)
    assert len(rows) == 5
    for format, card, *shown in rows:
        values = [float(each) for each in shown if each]
        (case,) = deckrun.run(f"{len(values):5}\n{format}\n{card}\n    0\n").results
        assert [row[-1] for row in case.tables["observations"].rows()] == values


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", text_of(page))
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


def links_of(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        yield (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_page_has_a_title_and_its_links_lead_somewhere(page):
    assert text_of(page).startswith("# ")
    for target, anchor in links_of(page):
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), (target, anchor)


def test_the_readme_leads_to_every_page_and_every_program_has_one():
    assert set(PAGES[1:]) <= {target for target, _ in links_of(PAGES[0])}
    assert set(registry.NAMES) <= {page.stem for page in PAGES}


def test_each_page_that_the_code_names_exists():
    files = [*ROOT.glob("deckrun/**/*.py"), DECKS / "README.md", PRINTOUTS / "README.md"]
    named = {name for each in files for name in re.findall(r"docs/[\w/-]+\.md", text_of(each))}
    assert named
    assert named <= set(map(name_of, PAGES))
