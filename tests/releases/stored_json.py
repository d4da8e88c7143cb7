"""Compare the JSON that a release wrote with today's."""

import pytest


def same(program, value):
    """BOXJEN's figures are where a library's optimiser stops; the rest are exact."""
    is_fitted = program == "boxjen" and isinstance(value, float)
    return pytest.approx(value, rel=1e-4, abs=1e-4) if is_fitted else value


def leaves(value, path=()):
    """Every value of a JSON document, by its path."""
    if isinstance(value, dict | list) and value:
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, (*path, key))
    else:
        yield path, value


def assert_keeps(then, now, program=None):
    """Later releases may add keys."""
    found = dict(leaves(now))
    for path, value in leaves(then):
        assert (path, found.get(path, "missing")) == (path, same(program, value))
