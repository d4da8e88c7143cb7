"""WRITE, one value at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from deckrun.fortran_io.control import LONGEST_KEPT_LIST, Format, FormatRecord, PlacedText, Slot
from deckrun.fortran_io.numbers import Printable
from deckrun.fortran_io.styles.standard import STANDARD
from deckrun.fortran_io.styles.style import NumberStyle

# Told of a value that prints as asterisks: its index in the list, its field, and the value.
Overflow = Callable[[int, Slot, Printable], None]


class Template(NamedTuple):
    """A compiled record: a `str.format` template that takes the text of each slot."""

    template: str
    slots: tuple[Slot, ...]


class Form:
    """A FORMAT for output. `names` say what its values are, for warnings; the last repeats."""

    def __init__(
        self,
        format: str | Format,
        *names: str,
        style: NumberStyle = STANDARD,
        texts: Mapping[int, str] | None = None,
    ) -> None:
        self.format = Format(format) if isinstance(format, str) else format
        self.names = names or ("a value",)
        self.style = style
        self._texts = texts or {}
        self._kept: dict[int, list[Template]] = {}

    @cached_property
    def fixed_text(self) -> str:
        """Give what it prints with no values."""
        return self.write(())

    def name(self, index: int) -> str:
        return self.names[min(index, len(self.names) - 1)]

    def lines(self, count: int) -> Iterable[Template]:
        """Compile the records for `count` values. A run with no field becomes one template."""
        if count > LONGEST_KEPT_LIST:
            return map(self._compile, self.format.records(count))
        if count not in self._kept:
            self._kept[count] = _joined(map(self._compile, self.format.records(count)))
        return self._kept[count]

    def write(self, values: Sequence[Printable], overflow: Overflow | None = None) -> str:
        """Return the records, each without trailing blanks and ended by LF."""
        records = []
        index = 0
        for template, slots in self.lines(len(values)):
            fields = []
            for slot in slots:
                text = self.style.edit(values[index], slot.edit, slot.scale)
                if text is None and overflow:
                    overflow(index, slot, values[index])
                fields.append(text or self.style.too_wide(values[index], slot.edit, slot.scale))
                index += 1
            records.append(template.format(*fields).rstrip(" "))
        return "\n".join(records) + "\n"

    def _compile(self, record: FormatRecord) -> Template:
        # What fills each column: a character, or (slot, offset). T may go back and write over.
        columns: list[str | tuple[int, int]] = [" "] * max((part.end for part in record), default=0)
        slots: list[Slot] = []
        for part in record:
            if isinstance(part, PlacedText):
                columns[part.start : part.end] = self._texts.get(part.text.column, part.text.text)
            else:
                columns[part.start : part.end] = [(len(slots), k) for k in range(part.edit.width)]
                slots.append(part)
        intact = {
            index
            for index, slot in enumerate(slots)
            if columns[slot.start : slot.end] == [(index, k) for k in range(slot.edit.width)]
        }
        pieces = []
        for column in columns:
            if isinstance(column, str):
                pieces.append(column * 2 if column in "{}" else column)
            elif column[0] not in intact:
                pieces.append(f"{{{column[0]}[{column[1]}]}}")
            elif column[1] == 0:
                pieces.append(f"{{{column[0]}}}")
        return Template("".join(pieces), tuple(slots))


def _joined(lines: Iterable[Template]) -> list[Template]:
    joined: list[Template] = []
    for has_fields, run in groupby(lines, key=lambda line: bool(line.slots)):
        if has_fields:
            joined += run
        else:
            joined.append(Template("\n".join(line.template.rstrip(" ") for line in run), ()))
    return joined
