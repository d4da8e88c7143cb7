import pytest

from deckrun.compiler import translate


@pytest.fixture(params=["as tried", "optimised"])
def tier(request, monkeypatch):
    """A short job is never optimised, unless that is forced."""
    if request.param == "optimised":
        generate = translate.generate
        monkeypatch.setattr(translate, "generate", lambda *given: generate(*given[:-1], True))
    return request.param
