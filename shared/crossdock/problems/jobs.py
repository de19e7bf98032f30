"""A `solve` problem sent to the running system."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from crossdock.errors import InputError
from crossdock.fields import Record
from crossdock.problems.doors import METHODS as DOOR_METHODS
from crossdock.problems.doors import DoorProblem
from crossdock.problems.hub import HubMethod, HubProblem
from crossdock.problems.loads import LoadProblem
from crossdock.problems.network import NetworkMethod, NetworkProblem

LONGEST_S = 3600

Kind = Literal["pack", "dispatch", "doors", "network", "hub"]
KINDS: dict[Kind, tuple[type[Record], tuple[str, ...]]] = {
    "pack": (LoadProblem, ("default", "george-robinson", "chen")),
    "dispatch": (LoadProblem, ("default", "ddh", "optimal-stopping", "mip")),
    "doors": (DoorProblem, DOOR_METHODS),
    "network": (NetworkProblem, get_args(NetworkMethod)),
    "hub": (HubProblem, get_args(HubMethod)),
}


class JobRequest(Record):
    """`id` is the sender's key for retries."""

    id: Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$", max_length=200)] | None = None
    kind: Kind
    problem: dict[str, Any]
    time_limit: float = Field(10, gt=0, le=LONGEST_S, strict=True)
    seed: int = Field(0, ge=0, lt=2**31, strict=True)
    method: str = Field("default", max_length=200)

    def checked_problem(self) -> Record:
        """Raises InputError for a bad problem or method. A large problem takes a while, so `parse` leaves this out."""
        problem, methods = KINDS[self.kind]
        if self.method not in methods:
            raise InputError(f"method is {self.method!r}; for {self.kind}, give one of {', '.join(methods)}")
        return problem.parse(self.problem)
