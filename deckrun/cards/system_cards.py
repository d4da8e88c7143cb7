"""The cards that belong to an operating system rather than to a program."""

import re
from collections.abc import Iterator
from enum import Enum

from deckrun.cards.card import Card
from deckrun.cards.fortran_job import PRINTER, READER


class Kind(Enum):
    """Each value is the card's role, as `deckrun cards` shows it."""

    DATA = "data"
    COMMENT = "comment"
    INCLUDE = "include, not followed"
    END_OF_RECORD = "end of record"
    END_OF_INFORMATION = "end of information"
    END_OF_FILE = "end of file"
    END_OF_JOB = "end of job"
    RUN = "job card"
    SIGN_ON = "MTS sign-on"
    COMMAND = "MTS command"
    JCL = "JCL statement"
    SPOOLER = "spooler statement"
    CONCATENATION = "JCL statement, which joins data"
    MARGIN = "blank card"  # beside a system card; it is data only to a job's own program


_REMARK = r"(?: .*)?"
_SIGN_OFF = r"\$SIG(?:N|NOF|NOFF)?\$?"
_KINDS = {
    Kind.COMMENT: r"~\*.*",
    Kind.INCLUDE: r"(?:[~/%]INCLUDE|/READ)\b.*",
    Kind.END_OF_RECORD: rf"(?:[~/*]EO[RF]|/\*|\$ENDFILE|\(?(?:7[/-]8|6[/-]7)[/-]9\)?){_REMARK}",
    Kind.END_OF_INFORMATION: rf"~EOI{_REMARK}",
    Kind.END_OF_FILE: rf"~[0-9]*{_REMARK}",
    Kind.END_OF_JOB: rf"\}}|//|(?:/&|[/*]EOI|\(?6[/-]7[/-]8[/-]9\)?|{_SIGN_OFF}){_REMARK}",
    Kind.RUN: rf"\$RUN{_REMARK}",
    Kind.SIGN_ON: rf"\$SIGNON{_REMARK}",
    Kind.COMMAND: r"\$.*",
    Kind.JCL: r"//.*",
    Kind.SPOOLER: r"/\*[A-Z$].*|\* \$\$ .*",
}
# A pattern that bare data never need is left as text, to be compiled when first used.
_SYSTEM_CARD = "(?i) *(?:" + "|".join(f"(?P<{k.name}>{each})" for k, each in _KINDS.items()) + ")"
_MAY_BE_SYSTEM = re.compile(r" *(?:[~/$}%*]|\(?[67][/-])")
_SIGN_ON = re.compile(r" *\$SIGN? +[A-Z0-9]", re.IGNORECASE)  # `$SIG` alone signs off

# WATFIV's and IBSYS's cards start with a $ in column 1.
MONITOR_START = re.compile(r"\$(?:JOB|COMPILE|EXECUTE|IBJOB|IBFTC|IBMAP|IBSYS)\b", re.IGNORECASE)
MONITOR_DATA = re.compile(r"\$(?:ENTRY|DATA)\b", re.IGNORECASE)
IBSYS_ONLY = re.compile(r"\$(?:EXECUTE|IBJOB|IBFTC|IBMAP)\b", re.IGNORECASE)
# Under IBSYS these stand among the decks of a program, or end them, so no data come before one.
IBSYS_DECKS = r"(?i)\$(?:IBFTC|IBMAP|IBLDR|ORIGIN|INCLUDE|[CF]DICT|TEXT|DKEND|ENTRY|DATA)\b"
IBSYS_OTHER_LANGUAGE = r"(?i)\$IB(?:MAP|LDR)\b"  # an assembler's deck, or a binary one
CDC_STATEMENT = re.compile(r"/JOB *$|\$?[A-Z][A-Z0-9]{0,6}(?:[,(][^.)]*)?[.)]", re.IGNORECASE)

_OWN_STREAMS = r"\*(?:M?SOURCE|M?SINK|PRINT|DUMMY)\*"
_MTS_UNIT = rf"(?i)(?<= )(?:[0-9]+|SCARDS|SPRINT|INPUT|PRINT|GUSER)=(?!{_OWN_STREAMS})\S+"
_MTS_INCLUDE = r"(?i) *\$(?:CONTINUE +WITH|SOU(?:RCE)?) "
_MTS_STREAM = r"(?i) ([0-9]{1,2})=\*M?(SOURCE|SINK|PRINT)\*"
_CDC_UNIT = (
    r"(?i)\$?(?:GET|OLD|ATTACH|ACQUIRE|ASSIGN|REQUEST|LABEL|BEGIN|CALL)[,(]"
    r"|\$?LGO[,(] *(?!INPUT\b)\w+ *[,.)]"
)


def kind_of(card: Card) -> Kind:
    if not _MAY_BE_SYSTEM.match(card.text):
        return Kind.DATA
    if _SIGN_ON.match(card.statement):
        return Kind.SIGN_ON
    match = re.fullmatch(_SYSTEM_CARD, card.statement)
    return Kind[match.lastgroup] if match and match.lastgroup else Kind.DATA


def program_named(card: Card) -> str:
    """Return the word after `$RUN`, if any."""
    return "".join(card.statement.split()[1:2])


def mts_streams(card: Card) -> dict[int, str]:
    """Return the units that a `$RUN` card ties to the job's own cards or printer."""
    found = re.findall(_MTS_STREAM, card.statement)
    return {int(unit): READER if name.upper() == "SOURCE" else PRINTER for unit, name in found}


def unit_assignments(card: Card) -> Iterator[re.Match[str]]:
    """Find the units that an MTS `$RUN` card ties to files."""
    return re.finditer(_MTS_UNIT, card.statement)


def mts_names_a_file(statement: str) -> bool:
    return bool(re.match(_MTS_INCLUDE, statement))


def cdc_names_a_file(statement: str) -> bool:
    return bool(re.match(_CDC_UNIT, statement))
