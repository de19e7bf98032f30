"""What the two entries share: their arguments, and what a value and a bound say of a plan."""

from typing import Any, get_args

from crossdock.errors import InputError
from crossdock.problems.budget import Budget
from crossdock.problems.places import Status

DEFAULT_BUDGET = Budget(seconds=10)
# With the search's plan in hand, CBC's time is better spent on the bound than on looking for plans.
FOR_THE_BOUND = ("-preprocess", "off", "-heuristicsOnOff", "off")


def no_plan(method: str) -> str:
    remedy = "give it more time" if method == "default" else "give it more time, or use the default method"
    return f"the {method} method found no plan within the limit; {remedy}"


def proven(value: float, bound: float) -> bool:
    """CBC's figures are good to about seven digits."""
    return value - bound <= 1e-7 * value + 1e-9


def verdict(value: float, bound: float) -> tuple[Status, float]:
    """The status, and the bound to report."""
    return ("optimal", value) if proven(value, bound) else ("feasible", bound)


def check_method(method: str, methods: Any) -> None:
    if method not in get_args(methods):
        raise InputError(f"method is {method!r}; give one of {', '.join(get_args(methods))}")
