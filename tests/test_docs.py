"""The commands and links in the README and the manual work."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from helpers import BASE, COMMAND, ENVIRONMENT, ROOT
from simulated_scans import scanned, sheets

import deckrun
from deckrun.jobs import registry

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    for page in PAGES:
        for block in re.findall(
            rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S
        ):
            # CI itself runs the installation, and the benchmark takes minutes.
            if "venv" not in block and "benchmark" not in block:
                yield pytest.param(block, id=page.stem)


@pytest.fixture
def checkout(tmp_path):
    for name in ("decks", "golden_outputs", "docs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return {"cwd": tmp_path, "env": ENVIRONMENT, "capture_output": True, "check": False}


@pytest.mark.skipif(not shutil.which("bash") or sys.platform == "win32", reason="needs bash")
@pytest.mark.parametrize("script", list(blocks("sh")))
def test_commands_work_as_written(script, checkout):
    if "scan.pdf" in script:
        first, *rest = (
            scanned(each, dpi=200, inches=9) for each in sheets(deckrun.run(BASE).listing)
        )
        first.save(checkout["cwd"] / "scan.pdf", save_all=True, append_images=rest, resolution=200)
    prelude = f'set -eo pipefail\ndeckrun() {{ {shlex.join(COMMAND)} "$@"; }}\n'
    done = subprocess.run(["bash", "-c", prelude + script], **checkout)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("code", list(blocks("python")))
def test_python_works_as_written(code, checkout):
    done = subprocess.run([sys.executable, "-c", code], **checkout)
    assert b"CORRECTED RUN" in done.stdout or b"100% checked" in done.stdout
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_program_has_a_page():
    assert set(registry.NAMES) <= {page.stem for page in PAGES}


def test_the_readme_quotes_a_real_listing():
    (quoted,) = re.findall(r"```text\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), re.S)
    listing = (ROOT / "golden_outputs" / "trend-1977.txt").read_text()
    assert quoted in re.sub(r"\n\n+", "\n\n", listing)
