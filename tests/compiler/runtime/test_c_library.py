"""Compiled code on computers whose C library differs from this one's."""

import pytest
from helpers import printed

from deckrun import UsageError
from deckrun.compiler.runtime import engine

CABS = ("COMPLEX Z", "READ(5,1) Z", "PRINT 1,CABS(Z)", "1 FORMAT(2F4.1)")


def rename_function(monkeypatch, old, new):
    """Stand in for a library that has the function under another name, or under none."""
    found = engine._c_address(old)
    libraries = engine._c_libraries()

    class Renamed:
        def __getattr__(self, name):
            if name == new:
                return found
            return None if name in (old, f"_{old}") else getattr(libraries[0], name, None)

    monkeypatch.setattr(engine, "_c_libraries", lambda: [Renamed(), *libraries[1:]])


def test_a_function_is_found_under_its_name_on_windows(monkeypatch):
    rename_function(monkeypatch, "hypotf", "_hypotf")
    assert printed(*CABS, data=" 3.0 4.0\n") == ["5.0"]


@pytest.mark.parametrize("name", ["hypotf", "memset"])
def test_a_missing_function_is_named(name, monkeypatch):
    rename_function(monkeypatch, name, None)
    with pytest.raises(UsageError, match=f"needs the function {name}, which this computer's"):
        printed(*CABS, data=" 3.0 4.0\n")
