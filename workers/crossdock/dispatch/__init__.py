"""Deciding when each vehicle leaves, for boxes that arrive over time."""

from crossdock.dispatch.one_truck import OneTruck, wait_or_load
from crossdock.dispatch.policies import PolicyFigures, compare_policies
from crossdock.dispatch.solving import DispatchResult, dispatch
from crossdock.packing import warm_up

__all__ = ["DispatchResult", "OneTruck", "PolicyFigures", "compare_policies", "dispatch", "wait_or_load", "warm_up"]
