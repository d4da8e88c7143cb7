"""The time limit holds wherever the job is, and a want of memory is told."""

import sys

import pytest
from helpers import launch, only, run_source, source

from deckrun.compiler.runtime import execution


@pytest.mark.parametrize(
    "statements",
    [
        ["DOUBLE PRECISION S(2)", "DO 1 I=1,10000000", "1 S(1)=S(1)+DSIN(DBLE(FLOAT(I)))"],
        ["PRINT 1,(1.,I=1,9000000)", "1 FORMAT(10F8.1)"],
        ["1 X=R1MACH(1)", "GO TO 1"],
    ],
)
def test_the_limit_holds_while_python_does_the_work(monkeypatch, statements):
    monkeypatch.setattr(execution, "_GRACE_SECONDS", 0.1)
    declarations = [each for each in statements if each.startswith("DOUBLE")]
    run = run_source(
        *declarations, "PRINT *,7", *statements[len(declarations) :], machine="cdc", time_limit=0.1
    )
    assert "the time limit of 0.1 s ran out" in only(run, "error").message
    assert run.listing.split()[0] == "7"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_too_little_memory_gets_a_message(saved):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    job = saved("job.f", source("DIMENSION A(8000,8000)", "A(1,1)=1", "END"))
    finished = launch(job, preexec_fn=limit)
    assert finished.returncode in (1, 2)
    assert b"too little memory" in finished.stderr
