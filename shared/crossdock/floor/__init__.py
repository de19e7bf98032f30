"""The floor: trucks, doors, boxes and lanes, as a fold of a site's events.

floor = begin(first_event)
for event in [first_event, *others]:
    outcomes = apply(floor, event)
"""

from crossdock.floor.fold import apply, begin
from crossdock.floor.state import Floor

__all__ = ["Floor", "apply", "begin"]
