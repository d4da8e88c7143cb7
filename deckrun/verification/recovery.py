"""Draft each case, let runs settle what the printout leaves in doubt, and prove the deck."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from deckrun.cards.source import Source
from deckrun.diagnostics import DeckError, UsageError
from deckrun.jobs import registry
from deckrun.kit.contract import CORRECTED, Progress
from deckrun.kit.drafting import MOST_NAMED, Draft, Given, Printed, Recoverer, has, printed
from deckrun.kit.house_style import CLOSING_CARD
from deckrun.proofreading.read import errata
from deckrun.proofreading.read.transcript import Transcript
from deckrun.verification.explanation import ANOTHER_VERSION, objection
from deckrun.verification.printout import Printout
from deckrun.verification.proving import (
    ProofRecord,
    ProofRequest,
    compare_with_run,
    printout_of,
    prove,
)

READERS = {name: load() for name in registry.NAMES if (load := registry.load(name).recoverer)}
MAX_LINES = 2_000_000

_MOST_TRIALS = 150  # for one case


class Recovery(NamedTuple):
    deck: str
    notes: list[str]
    record: ProofRecord
    objection: str | None  # why the deck does not explain the printout


def recover(request: ProofRequest, given: Given, progress: Progress) -> Recovery:
    """Recover the deck of the request's printout. The request's own deck is not used."""
    printout = printout_of(request, progress)
    lines = _printed_lines(request, printout)
    notes = []
    if not request.settings.corrected and any(has(line, CORRECTED) for line in lines):
        request = request._replace(settings=request.settings._replace(corrected=True))
        notes.append("the printout is of a corrected run, so run the deck with --corrected")
    cases = list(_cases(lines, request.settings.program))
    request = request._replace(settings=request.settings._replace(program=None))

    drafts: list[tuple[Draft, list[str]]] = []
    unchecked: list[str] = []
    for number, (reader, case_lines) in enumerate(cases, 1):
        prefix = f"case {number}: " if len(cases) > 1 else ""
        try:
            draft = reader.draft_of(case_lines, given)
            drafts.append((draft, draft.cards(_settled(draft, case_lines, request))))
        except (UsageError, DeckError) as error:
            raise UsageError(f"{prefix}{error}", printout.files[0].name) from None
        notes += [prefix + note for note in draft.notes]
        unchecked += [f"{prefix}X({k})" for k in draft.unchecked]

    deck = _deck_of(drafts)
    source = Source("<recovered deck>", content=deck.encode())
    record = prove(request._replace(deck=source), printout=printout)
    return Recovery(deck, notes, record, _with_advice(objection(record.comparison), unchecked))


def _printed_lines(request: ProofRequest, printout: Printout) -> list[Printed]:
    set_aside = errata.load(request.errata).set_aside if request.errata else ()
    lines = []
    for first, block in printout.kept_blocks(MAX_LINES):
        for number, text in enumerate(block, first):
            if not any(number in each.lines for each in set_aside):
                lines += [printed(number, part) for part in text.split("\f") if part.strip()]
    return lines


def _deck_of(drafts: Sequence[tuple[Draft, list[str]]]) -> str:
    """Join the cases' cards into jobs. TREND's later cases belong to the job before them."""
    jobs: list[tuple[str, list[str]]] = []
    for draft, cards in drafts:
        if jobs and jobs[-1][0] == draft.program == "trend" and draft.case_number > 1:
            jobs[-1][1].extend(cards)
        else:
            jobs.append((draft.program, cards))
    return "".join(_job(program, cards, is_named=len(jobs) > 1) for program, cards in jobs)


def _with_advice(against: str | None, unchecked: Sequence[str]) -> str | None:
    if not (against and unchecked) or against.endswith(ANOTHER_VERSION):
        return against
    names = ", ".join(unchecked[:MOST_NAMED])
    if len(unchecked) > MOST_NAMED:
        names += " and others"
    advice = "look at the paper, and give a misread one with --value"
    return f"{against}. Nothing checks {names}: {advice}"


def _job(program: str, cards: list[str], is_named: bool) -> str:
    if is_named:
        cards = [f"$RUN {program.upper()}", *cards]
    if program == "trend":
        cards = [*cards, CLOSING_CARD]
    return "".join(f"{card}\n" for card in cards)


def _cases(lines: list[Printed], program: str | None) -> Iterator[tuple[Recoverer, list[Printed]]]:
    """Split a printout into cases. What stands before the first title goes with the first."""
    found = ((k, each) for each in READERS.values() for k in each.case_starts(lines))
    starts = sorted(found, key=lambda start: start[0])
    if program and program not in READERS:
        raise UsageError("only TREND and WINTERS decks can be recovered")
    if not starts:
        likely = (
            [READERS[program]]
            if program
            else [each for each in READERS.values() if each.has_the_look(lines)]
        )
        if not likely:
            raise UsageError(
                "this is no TREND or WINTERS printout, or too little of it can be read"
            )
        starts = [(0, likely[0])]
    edges = [0, *(k for k, _ in starts[1:]), len(lines)]
    for (_, reader), start, end in zip(starts, edges, edges[1:], strict=False):
        yield reader, lines[start:end]


def _settled(draft: Draft, lines: Sequence[Printed], request: ProofRequest) -> dict[str, Any]:
    """Choose among rival readings those under which more of the printout is matched."""
    likeliest = {key: readings[0] for key, readings in draft.choices.items() if readings}
    rivals = [(key, each) for key, readings in draft.choices.items() for each in readings[1:]]
    if not rivals:
        return likeliest
    transcript = Transcript([(1, [line.text for line in lines])])

    def score(chosen: Mapping[str, Any]) -> int:
        try:
            text = _job(draft.program, draft.cards(chosen), is_named=True)
        except DeckError:
            return -1
        comparison = compare_with_run(
            Source("", content=text.encode()),
            request.settings,
            transcript,
            errata.Errata(),
            request.slack,
        )
        return comparison.proof.matched - len(comparison.proof.unexplained)

    # Two wrong data can hide each other's mending, so also start from every rival at once.
    starts = [likeliest, likeliest | dict(reversed(rivals))]
    best_score, chosen = max(((score(each), each) for each in starts), key=lambda pair: pair[0])
    every = [(key, each) for key in dict(rivals) for each in draft.choices[key]]
    for key, reading in every[:_MOST_TRIALS]:
        if reading != chosen[key] and (its := score(chosen | {key: reading})) > best_score:
            best_score, chosen = its, chosen | {key: reading}
    for key in dict(rivals):
        if chosen[key] != likeliest[key]:
            draft.notes.append(
                f"{draft.names.get(key, key)} is taken as {_shown(chosen[key])}, which the rest of "
                f"the printout bears out, and not as {_shown(likeliest[key])}"
            )
    return chosen


def _shown(value: object) -> str:
    text = str(value)
    return text.rstrip("0").removesuffix(".") if "." in text and "e" not in text.lower() else text
