"""Carry out the commands in order, as the user at the terminal would have seen them."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

from deckrun.diagnostics import counted
from deckrun.kit.contract import Describe, Job, NotComputableError
from deckrun.numerics.winters import Weights
from deckrun.programs.forecast_a import findings, report
from deckrun.programs.forecast_a.commands import PROMPT, WEIGHTS
from deckrun.programs.forecast_a.deck import Instruction
from deckrun.programs.forecast_a.decomposition import MONTHS, decompose
from deckrun.programs.forecast_a.extrapolation import (
    LEAST_POINTS,
    SHAPES,
    extrapolate,
    require_length,
)
from deckrun.programs.forecast_a.printer_plot import print_plot
from deckrun.programs.forecast_a.smoothing import smooth


def run(steps: Iterator[Instruction], job: Job) -> Iterator[Describe]:
    session = _Session(job)
    # In batch, a deck whose first command is bad prints nothing.
    first = [] if job.terminal else list(islice(steps, 1))
    if first or job.terminal:
        job.spool.write(report.BANNER)
        job.mark_if_corrected()
    for step in chain(first, steps):
        if not (job.terminal and job.terminal.shows_typing):
            job.spool.records(f"0{PROMPT}{step.command.card.text.strip()}\n")
        if describe := session.obey(step):
            yield describe


class _Session:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.series: Sequence[float] = ()
        self.trading_days: Sequence[float] = ()
        self.forecasts: dict[str, Sequence[float]] = {}

    def obey(self, step: Instruction) -> Describe | None:
        name, place = step.command.name, step.command.card.place()
        if name == "READ":
            self.series, self.trading_days, self.forecasts = step.data, (), {}
        elif name == "RTRDAY":
            self.trading_days = step.data
        elif name == "PLOT":
            print_plot(self.job.spool, self.series, self.forecasts)
        elif name == "MTS":
            self.job.spool.write(report.SKIPPED)
            message = "this MTS command is skipped: a deck never runs a system command"
            self.job.messages.warn(("MTS", place.text), message, place)
        elif name != "STOP":
            methods = {"TREND": self.trend, "DECOMPOSITION": self.decompose, "WINTERS": self.smooth}
            inputs: findings.Inputs = {"command": name, "periods": len(self.series), **step.numbers}
            try:
                return methods[name](step, inputs)
            except (NotComputableError, ZeroDivisionError) as error:
                cause = str(error) if isinstance(error, NotComputableError) else "overflow"
                self.job.fail(name, cause, place)
                return partial(findings.of_failure, inputs, cause)
        return None

    def trend(self, step: Instruction, inputs: findings.Inputs) -> Describe:
        require_length(self.series, LEAST_POINTS)
        self.job.spool.write(report.TREND_HEADING)
        lines = {}
        for shape in SHAPES:
            try:
                lines[shape] = extrapolate(self.series, shape)
            except NotComputableError as error:
                self.job.fail(f"{shape} trend", error, step.command.card.place())
            else:
                report.print_line(self.job.spool, lines[shape])
                self.forecasts[f"trend_{shape}"] = lines[shape].forecasts
        return partial(findings.of_trend, inputs, self.series, lines)

    def decompose(self, step: Instruction, inputs: findings.Inputs) -> Describe:
        found = decompose(self.series, self.trading_days, step.numbers.get("cutoff"))
        if dropped := len(self.series) - len(found.factors):
            first = counted(dropped, "value")
            self.job.messages.note(f"DECOMPOSITION uses whole years, and drops the first {first}")
        report.print_decomposition(self.job.spool, self.series, found)
        for shape, forecast in found.forecasts.items():
            self.forecasts[f"decomposition_{shape}"] = forecast.final
        return partial(findings.of_decomposition, inputs, self.series, self.trading_days, found)

    def smooth(self, step: Instruction, inputs: findings.Inputs) -> Describe:
        numbers, weights = step.numbers, None
        if all(key in numbers for key in WEIGHTS):
            weights = Weights(numbers["alpha"], trend=numbers["gamma"], seasonal=numbers["beta"])
        elif any(key in numbers for key in WEIGHTS):
            message = "ALPHA, BETA and GAMMA count only when all are given; all are searched for"
            self.job.messages.warn("some weights", message, step.command.card.place())
        length, cycles = int(numbers.get("season", MONTHS)), int(numbers.get("initial_cycles", 0))
        found = smooth(self.series, length, cycles, weights)
        report.print_winters(self.job.spool, found)
        self.forecasts["winters"] = found.forecasts
        return partial(findings.of_winters, inputs, self.series, found)
