"""This package's @kernel and @inner. They allocate nothing, and are inlined: passing a yard costs more than a move."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from crossdock import jit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    return _tuned(jit.kernel(function), _nrt=False)


def inner(function: F) -> F:
    return _tuned(jit.inner(function), _nrt=False, forceinline=True)


def _tuned(compiled: F, **options: bool) -> F:
    cast(Any, compiled).targetoptions.update(options)
    return compiled
