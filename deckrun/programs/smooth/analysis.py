"""Run the chosen methods, and rank them over the same periods."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from deckrun.kit.contract import NotComputableError
from deckrun.kit.guards import require_finite
from deckrun.kit.house_style import period_numbers
from deckrun.numerics.accuracy import Scores, measure
from deckrun.programs.smooth import averages, brown
from deckrun.programs.smooth.method import Method, Options
from deckrun.programs.smooth.regression import regress

SIMPLE_AVERAGE = "moving_average_"  # and then the span

_Recipe = Callable[[Sequence[float], int], Method]


class Analysis(NamedTuple):
    periods: range
    methods: dict[str, Method]
    failures: dict[str, NotComputableError]
    scored_periods: range
    ranking: dict[str, Scores]  # by RMSE, best first

    @property
    def future(self) -> range:
        count = max((len(method.ahead) for method in self.methods.values()), default=0)
        return range(self.periods.stop, self.periods.stop + count)


def analyse(values: Sequence[float], options: Options) -> Analysis:
    methods: dict[str, Method] = {}
    failures: dict[str, NotComputableError] = {}
    for name, recipe in dict(_recipes(options)).items():
        try:
            methods[name] = _checked(recipe(values, options.horizon), options.hold_out)
        except NotComputableError as error:
            failures[name] = error
    scorable = {name: method for name, method in methods.items() if method.one_step}
    # The first period is never scored, since "no change" has no forecast for it.
    common = min([len(values) - 1, *(len(method.one_step) for method in scorable.values())])
    count = options.hold_out or common
    scores = {name: measure(values, m.one_step[-count:]) for name, m in scorable.items() if count}
    periods = period_numbers(options.origin, len(values))
    ranking = dict(sorted(scores.items(), key=lambda item: item[1]["RMSE"] or 0.0))
    return Analysis(periods, methods, failures, periods[len(values) - count :], ranking)


def _recipes(options: Options) -> Iterator[tuple[str, _Recipe]]:
    for span in filter(None, (options.average, options.second_average)):
        yield f"{SIMPLE_AVERAGE}{span}", partial(averages.simple_average, span=span)
    if span := options.double_average:
        yield "double_moving_average", partial(averages.double_average, span=span)
    if span := options.percent_change:
        yield "percentage_change", partial(averages.percent_change, span=span)
    fitted = options.periods - options.hold_out
    for order, name in enumerate(("single", "double", "triple"), 1):
        if setting := getattr(options, name):
            recipe = partial(brown.smooth, fitted=fitted, order=order, setting=setting)
            yield f"{name}_smoothing", recipe
    regression = partial(regress, fitted=fitted, length=options.season or 1)
    in_logs = bool(options.multiplicative)
    if options.dummies:
        name = "log_seasonal_regression" if in_logs else "seasonal_regression"
        yield name, partial(regression, degree=0, in_logs=in_logs)
    # A straight line in logarithms is the exponential, so it is run once.
    if options.linear and not in_logs:
        yield "linear_regression", partial(regression, degree=1, in_logs=False)
    if options.quadratic:
        name = "log_quadratic_regression" if in_logs else "quadratic_regression"
        yield name, partial(regression, degree=2, in_logs=in_logs)
    if options.exponential or (options.linear and in_logs):
        yield "exponential_regression", partial(regression, degree=1, in_logs=True)


def _checked(method: Method, hold_out: int) -> Method:
    if len(method.one_step) < hold_out:
        raise NotComputableError("too few points before the hold-out")
    figures = chain(method.one_step, method.ahead, *method.working.values())
    require_finite(figures)
    return method
