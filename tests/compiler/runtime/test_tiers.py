"""A hot routine is optimised while the job runs, and that changes nothing that is printed."""

from helpers import printed

from deckrun.compiler.runtime.tiers import Tiers


def test_a_hot_routine_is_optimised_an_idle_one_is_not_and_no_line_is_printed_twice(monkeypatch):
    optimised, optimise = [], Tiers.optimise

    def note(tiers, routines):
        optimised.extend(routines)
        return optimise(tiers, routines)

    monkeypatch.setattr(Tiers, "optimise", note)
    lines = printed(
        *("CALL COLD", "REWIND 1", "K=0", "DO 1 I=1,100000000", "1 K=K*5+I", "PRINT *,K", "END"),
        *("SUBROUTINE COLD", "PRINT *,7", "END"),
        *("SUBROUTINE IDLE", "PRINT *,8"),
    )
    # The sum of I * 5**(N-I), in closed form and in 32 bits.
    total = (pow(5, 10**8 + 1, 16 << 32) - 5 - 4 * 10**8) // 16
    assert lines == ["7", str((total + 2**31) % 2**32 - 2**31)]
    assert set(optimised) - {1} == {0}  # a sample may fall in COLD, or may not
