"""Loading boxes into vehicles.

`pack` and `warm_up` are public. The other engines also use `fill_vehicle`, `fewest_vehicles` and `split_loaded`.
"""

from crossdock.packing.filling import fill_vehicle as fill_vehicle
from crossdock.packing.fleet import fewest_vehicles as fewest_vehicles
from crossdock.packing.solving import pack, warm_up
from crossdock.packing.solving import split_loaded as split_loaded

__all__ = ["pack", "warm_up"]
