import pytest

from crossdock.dispatch.solving import METHODS as DISPATCH_METHODS
from crossdock.packing.filling import METHODS as PACKING_METHODS
from crossdock.problems.jobs import KINDS


@pytest.mark.parametrize(("kind", "methods"), [("pack", PACKING_METHODS), ("dispatch", DISPATCH_METHODS)])
def test_the_console_accepts_the_methods_that_the_engines_have(kind, methods):
    assert set(KINDS[kind][1]) == set(methods)
