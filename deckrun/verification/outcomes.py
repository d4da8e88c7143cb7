"""What `check` concludes. The class is public."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Check:
    """Decks against their goldens. It is true only if all agree."""

    passed: tuple[Path, ...]  # the goldens
    failed: Mapping[Path, str]  # each with what is wrong

    @property
    def ok(self) -> bool:
        return not self.failed

    def __bool__(self) -> bool:
        return self.ok
