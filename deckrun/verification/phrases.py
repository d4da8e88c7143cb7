"""The phrases that a restored program can print, taken from its code so that no list is stale."""

import ast
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files

from deckrun.jobs import registry

_CAPITALS = re.compile(r"\b[A-Z]{2,}(?: [A-Z]+)*\b")


def phrases_of(programs: Iterable[str]) -> Iterator[str]:
    for name in programs:
        yield from _phrases(name)


@cache
def _phrases(name: str) -> list[str]:
    modules = (
        each for each in files(registry.package(name)).iterdir() if each.name.endswith(".py")
    )
    nodes = (node for each in modules for node in ast.walk(ast.parse(each.read_bytes())))
    texts = (node.value for node in nodes if isinstance(node, ast.Constant))
    return [phrase for text in texts if isinstance(text, str) for phrase in _CAPITALS.findall(text)]
