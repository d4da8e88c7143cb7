import pytest

from deckrun.compiler.runtime.tiers import Tiers


@pytest.fixture(params=["as tried", "optimised"])
def tier(request, monkeypatch):
    """A short job is never optimised, unless that is forced."""
    start = Tiers.__init__

    def start_optimised(tiers, executable):
        start(tiers, executable)
        assert tiers.optimise(range(len(executable.routine_sizes)))

    if request.param == "optimised":
        monkeypatch.setattr(Tiers, "__init__", start_optimised)
    return request.param
