"""Planning before a shift: which cross-dock each supplier ships through, and which hub suppliers share."""

from crossdock.network.announce import announcements
from crossdock.network.maps import hub_map, network_map
from crossdock.network.selection import solve_network
from crossdock.network.sharing import solve_hub
from crossdock.network.warming import warm_up

__all__ = ["announcements", "hub_map", "network_map", "solve_hub", "solve_network", "warm_up"]
