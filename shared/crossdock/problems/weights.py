"""What the live door plan trades off."""

from typing import Annotated

from pydantic import Field

from crossdock.fields import Record

Weight = Annotated[float, Field(ge=0, le=1e6)]


class DoorWeights(Record):
    """`weights` in `site.configured`."""

    missed_box: Weight = 1000
