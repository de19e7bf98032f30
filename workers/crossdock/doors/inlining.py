"""This package's @kernel and @inner. They allocate nothing, and are inlined: passing a yard costs more than a move."""

from crossdock import jit


def kernel(function: jit.F) -> jit.F:
    return jit.lean(jit.kernel(function))


def inner(function: jit.F) -> jit.F:
    return jit.inlined(jit.lean(jit.inner(function)))
