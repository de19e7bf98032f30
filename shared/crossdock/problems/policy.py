"""A lane's settings for deciding whether to wait or load."""

from typing import Literal

from crossdock.fields import Record


class LanePolicy(Record):
    """Flat fields of a lane in `site.configured`."""

    policy: Literal["ddh", "when-full", "at-cutoff"] = "ddh"
