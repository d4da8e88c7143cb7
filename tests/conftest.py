import os
from pathlib import Path

import pytest
from helpers import Finished
from hypothesis import HealthCheck, settings

from deckrun.cli import main

# As the command does. With a thread for each core in each worker, BOXJEN's fits take far longer.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsysbinary, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsysbinary.readouterr()
        return Finished(status, out.decode(), err.decode())

    return run


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes, exactly, under a name in the folder that `cli` runs in."""

    def save(name, content):
        path = Path(tmp_path, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
