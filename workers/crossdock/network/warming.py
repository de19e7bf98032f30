"""Compiling or loading the kernels ahead of a time limit."""

from crossdock.network.alone import router
from crossdock.network.selection import solve_network
from crossdock.network.sharing import solve_hub
from crossdock.problems.budget import Budget
from crossdock.problems.hub import HubProblem
from crossdock.problems.network import NetworkProblem


def warm_up() -> None:
    """Solve the smallest problem of each kind, and load PyVRP if it is there."""
    router()
    supplier, dock, customer = ({"id": name, "x": x, "y": 0} for x, name in enumerate("SFC"))
    network = {
        "suppliers": [supplier],
        "crossdocks": [dock],
        "customers": [customer | {"deadline": 1}],
        "boxes": [{"id": "B", "supplier": "S", "customer": "C", "volume": 1}],
        "capacity": 1,
    }
    hub = {
        "suppliers": [supplier | {"capacity": 1}],
        "customers": [customer | {"demand": {"S": 1}}],
        "periods": ["route"],
    }
    solve_network(NetworkProblem.parse(network), Budget(steps=1), method="search")
    solve_hub(HubProblem.parse(hub), Budget(steps=1), method="search")
