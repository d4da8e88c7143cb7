"""TREND's listing. Headings are those of Hwang's printout; the spacing is restored."""

from collections.abc import Sequence
from functools import cache, lru_cache

from deckrun.fortran_io.control import Format
from deckrun.fortran_io.numbers import Printable
from deckrun.fortran_io.styles.cdc import CDC
from deckrun.fortran_io.write import Form
from deckrun.kit.contract import Job, NotComputableError
from deckrun.programs.trend import words
from deckrun.programs.trend.analysis import Analysis, CurveFit
from deckrun.programs.trend.chi_square import TruncatedWidthError
from deckrun.programs.trend.curves import ZeroDenominatorError
from deckrun.programs.trend.deck import Case
from deckrun.programs.trend.faults import PADDED_TABLES, SPELLING, WHOLE_CLASS_WIDTH
from deckrun.programs.trend.growth import Growth


def _form(text: str, *names: str) -> Form:
    return Form(text, *names, style=CDC)


def _page(blank_lines: int, rest: str, *names: str) -> Form:
    """Start a new page, on which `rest` begins in column 11 after some blank lines."""
    return _form(f"('1',{blank_lines + 1}/,10X,{rest})", *names)


NAME = "TIME SERIES ANALYSIS AND FORECASTING"
_RULE, _SIDES = "T30,43('*')/", "T30,'*',41X,'*'/"
BANNER = _form(
    f"('1',5/,{_RULE}{_SIDES}T30,'*  {NAME}   *'/{_SIDES}{_RULE}"
    f"4/,30X,'CASE NO. ',I5,'/{words.COUNT} ',I5,'/{words.ORIGIN} ',I5/29X,'{words.FORMAT}=',A80)",
    "the case number",
    "N",
    "ORIGIN",
)
OPTION_HEADING = _form("(10X,'OPTION NO',5X,'INPUT VALUE')")
OPTION_ROW = _form("(T15,I1,T31,I3,2/)", "an option")
PARAMETERS = _form("(10X,'ND1=',I5,' ND2=',I5,' NB=',I5,' IN=',I5,' NP=',I5,5/)")
AVERAGES_HEADING = _page(
    4,
    f"'TIME',4X,'{words.OBSERVED}',"
    + "".join(f"3X,'{span} {words.AVERAGES}'," for span in (3, 5, 7))
    + "2/,35X,3(11X,'SUM',5X,'AVERAGE')",
)
AVERAGES_ROW = _form("(T10,I5,E21.5,3(3X,E10.4,E13.5))", "a time", "a moving average")
SERIES_ROW = _form("(T10,I5,E22.5)", "a time", "a value")
RATES_HEADING = _form(f"(3/,10X,'{words.RATES} INCREASE')")
GEOMETRIC_RATE = _form("(15X,'GEOMETRIC MEAN',E16.5,'%')")
GROWTH_ROW = _form("(T10,I5,E15.3,E17.3)", "a time", "a forecast")
CURVE_HEADING = _form(
    "(6/,11X,'TIME',3X,'OBSERVED VALUE',2X,'ESTIMATED VALUE',4X,'TIME',3X,'FORECAST VALUE')"
)
CURVE_ROW = _form("(T11,I5,2E17.8,I8,E17.8)", "a time", "a value")
CHI_SQUARE = _form(
    "(6/,10X,'CHI SQUARE VALUE=',F8.4,3X,'DEGREE OF FREEDOM=',I5)", "the chi-square value"
)
SKIPPED, QUADRATIC_SKIPPED = (
    _form(f"({slashes}/,10X,'DENOMINATOR ENCOUNTERED ZERO'/10X,A80)") for slashes in (4, 3)
)


@cache
def _worded_forms(spelling: words.Words) -> dict[str, Form]:
    arithmetic, smoothed, gompertz = spelling
    c = "E15.5"
    return {
        "series": _page(
            1, f"'DATA {smoothed} {words.SERIES}',4/,10X,'TIME',3X,'{words.SERIES_COLUMN} OF X'"
        ),
        "arithmetic_rate": _form(f"(15X,'{arithmetic} MEAN',{c},'%')"),
        "growth": _page(
            2,
            f"'FORECAST VALUE BY {arithmetic} AND GEOMETRIC AVERAGE {words.GROWTH}'/"
            f"10X,'TIME',5X,'{arithmetic}',5X,'GEOMETRIC'",
        ),
        "linear": _page(4, f"'{words.LINEAR} FITTING : Y=',{c},'+',{c},'*(T)',5/"),
        "quadratic": _page(
            2, f"'{words.QUADRATIC} FITTING : Y=',{c},'+',{c},'*(T)+',{c},'*(T)**2',5/"
        ),
        "exponential": _page(3, f"'{words.EXPONENTIAL} FITTING : Y=',{c},'*',{c},'**(T)',4/"),
        "modified_exponential": _page(
            3, f"'{words.MODIFIED} CURVE FITTING : Y=',{c},'+',{c},'*',{c},'**(T)',5/"
        ),
        "gompertz": _page(4, f"'{gompertz} CURVE FITTING : Y=',{c},'*',{c},'**(',{c},'**T)',5/"),
        "logistic": _page(
            3,
            f"'{words.LOGISTIC} FITTING :',T59,{c}/T40,'Y=',50('-')/"
            f"T44,'1+10.**(',{c},'+',{c},'*T)',4/",
        ),
    }


class Report:
    def __init__(self, job: Job, case: Case, analysis: Analysis) -> None:
        self.analysis = analysis
        self.job = job
        self.spool = job.spool
        self.case = case
        self.forms = _worded_forms(
            job.faults.cosmetic(SPELLING, words.AS_PRINTED, words.SPELLED_RIGHT)
        )

    def print(self, number: int) -> None:
        analysis = self.analysis
        self._inputs(number)
        if analysis.totals:
            self._moving_averages(analysis.totals)
        if analysis.growth is None:
            span = 2 * self.case.options.smoothing + 1
            cause = "overflow" if analysis.totals[span] else f"too few points ({span} needed)"
            self._fail("smoothed series and its curves", cause)
            return
        self.spool.write(self.forms["series"])
        self.spool.table(SERIES_ROW, analysis.times, analysis.series)
        self._growth(analysis.growth, analysis.times.stop)
        for name, fit in analysis.fits.items():
            self._curve(name, fit, analysis.growth)

    def _fail(self, part: str, cause: object) -> None:
        self.job.fail(part, cause, self.case.place)

    def _inputs(self, number: int) -> None:
        case, options = self.case, self.case.options
        self.spool.write(BANNER, number, options.periods, options.origin, case.format.text)
        self.job.mark_if_corrected()
        self.spool.write(OPTION_HEADING)
        self.spool.table(OPTION_ROW, range(1, 10), options.flags)
        drops = options.modified_exponential_drop, options.gompertz_drop
        logistic = options.logistic_first, options.logistic_gap, options.logistic_span
        self.spool.write(PARAMETERS, *drops, *logistic)
        self.spool.write(_echo(case.format, tuple(case.texts.items())), *case.observations)

    def _moving_averages(self, totals: dict[int, list[float]]) -> None:
        observations, origin = self.case.observations, self.case.options.origin
        count = len(observations)
        columns: list[Sequence[Printable]] = [range(origin, origin + count), observations]
        for span, sums in totals.items():
            centred = [*[0.0] * (span // 2), *sums, *[0.0] * span][:count]
            columns += [centred, [each / span for each in centred]]
        self.spool.write(AVERAGES_HEADING)
        self.spool.table(AVERAGES_ROW, *columns)

    def _growth(self, growth: Growth, next_time: int) -> None:
        self.spool.write(RATES_HEADING)
        if growth.arithmetic_rate is not None:
            self.spool.write(self.forms["arithmetic_rate"], growth.arithmetic_rate)
        if growth.rate_failure:
            self._fail(*growth.rate_failure)
        else:
            self.spool.write(GEOMETRIC_RATE, growth.geometric_rate)
        if growth.forecast_failure:
            self._fail(*growth.forecast_failure)
        elif count := len(growth.arithmetic):
            times = range(next_time, next_time + count)
            geometric = _padded(growth.geometric, count, None)
            self.spool.write(self.forms["growth"])
            self.spool.table(GROWTH_ROW, times, growth.arithmetic, geometric)

    def _curve(self, name: str, fit: CurveFit | NotComputableError, growth: Growth) -> None:
        title = name.replace("_", " ").replace("gompertz", "Gompertz")
        if isinstance(fit, ZeroDenominatorError):
            skipped = QUADRATIC_SKIPPED if name == "quadratic" else SKIPPED
            self.spool.write(skipped, f"{title.upper()} CURVE FITTING IS SKIPPED")
            message = f"{self.spool.subject}{title} curve skipped, as in the original: {fit}"
            self.job.messages.warn(("skipped", name), message, self.case.place)
        elif isinstance(fit, NotComputableError):
            self._fail(f"{title} curve", fit)
        else:
            self.spool.write(self.forms[name], *fit.coefficients.values())
            self.spool.write(CURVE_HEADING)
            self.spool.table(CURVE_ROW, *self._columns(fit, growth))
            part = f"chi-square of the {title} curve"
            if isinstance(fit.chi_square, TruncatedWidthError):
                said, tag = self.job.print_failure(part, fit.chi_square), WHOLE_CLASS_WIDTH.tag
                message = f"{said}, through the original's fault {tag}; --corrected computes it"
                self.job.messages.warn(tag, message, self.case.place)
            elif isinstance(fit.chi_square, NotComputableError):
                self._fail(part, fit.chi_square)
            else:
                self.spool.write(CHI_SQUARE, *fit.chi_square)

    def _columns(self, fit: CurveFit, growth: Growth) -> list[Sequence[Printable]]:
        exact = (fit.times, fit.observed, fit.estimated, fit.forecast_times, fit.forecasts)
        # The original printed its arrays on past the data: forecast times, growth forecasts, zeros.
        stored = (
            [*fit.times, *fit.forecast_times],
            fit.observed if fit.trimmed else [*fit.observed, *growth.arithmetic],
            *exact[2:],
        )
        columns, count, filler = self.job.faults.cosmetic(
            PADDED_TABLES, (stored, len(self.analysis.series), 0), (exact, len(fit.times), None)
        )
        rows = max(count, len(fit.forecasts))
        return [_padded(column, rows, filler) for column in columns]


def _padded(column: Sequence[Printable], rows: int, filler: Printable) -> Sequence[Printable]:
    missing = rows - len(column)
    return [*column, *[filler] * missing] if missing > 0 else column[:rows]


@lru_cache(maxsize=32)
def _echo(format: Format, texts: tuple[tuple[int, str], ...]) -> Form:
    return Form(format, "a value in the echo of the data", style=CDC, texts=dict(texts))
