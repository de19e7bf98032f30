"""A network problem in numbers, as every method sees it, and its plans."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crossdock.network import dock_kernels
from crossdock.network.dock_kernels import WORK_PER_STEP, Floats, Lane, Network
from crossdock.problems.budget import STEPS_PER_SECOND, Meter
from crossdock.problems.network import NetworkProblem, NetworkTruck

ROUNDING = 1 + 1e-12  # so that volumes of 0.1 and 0.2 fill a truck of 0.3


@dataclass(frozen=True)
class Packing:
    """The boxes of each truck of a lane, and a bound on the cost of any packing of them."""

    trucks: list[list[int]]
    cost: float
    bound: float


@dataclass(frozen=True)
class DockPlan:
    via: list[int]
    trucks: list[list[int]]
    cost: float


class Docks:
    """Suppliers and customers without boxes are left out."""

    def __init__(self, problem: NetworkProblem) -> None:
        self.problem, boxes, docks = problem, problem.boxes, problem.crossdocks
        senders, receivers = {box.supplier for box in boxes}, {box.customer for box in boxes}
        self.suppliers = [node for node in problem.suppliers if node.id in senders]
        self.customers = [node for node in problem.customers if node.id in receivers]
        number = {node.id: i for nodes in (self.suppliers, self.customers) for i, node in enumerate(nodes)}
        self.supplier = [number[box.supplier] for box in boxes]
        self.customer = [number[box.customer] for box in boxes]
        self.volume = np.array([box.volume for box in boxes], dtype=float)
        self.capacity = problem.capacity * ROUNDING
        self.docks = range(len(docks))

        self.inbound = np.array([[problem.distance(s, dock) for dock in docks] for s in self.suppliers], dtype=float)
        self.outbound = np.array([[problem.distance(dock, c) for c in self.customers] for dock in docks], dtype=float)
        arrives = np.array([[problem.time(s, dock) for s in self.suppliers] for dock in docks])
        latest = np.array([[c.deadline - problem.time(dock, c) for c in self.customers] for dock in docks])
        self.ready = arrives[:, self.supplier] + problem.handling
        self.late = np.maximum(0.0, self.ready - latest[:, self.customer])
        self.price: Floats = np.ascontiguousarray(self.outbound[:, self.customer] + problem.late_cost * self.late)

        self.shipments: list[dict[int, list[int]]] = [{} for _ in self.customers]  # [customer][supplier] the boxes
        for box, (supplier, customer) in enumerate(zip(self.supplier, self.customer, strict=True)):
            self.shipments[customer].setdefault(supplier, []).append(box)

    def arrays(self) -> Network:
        pairs = np.unique(np.array([self.supplier, self.customer]), axis=1)
        return Network(
            inbound=self.inbound,
            price=self.price,
            volume=self.volume,
            supplier=np.array(self.supplier),
            order=np.array([np.lexsort((-self.volume, -price, np.array(self.customer))) for price in self.price]),
            first_box=np.searchsorted(np.sort(self.customer), np.arange(len(self.customers) + 1)),
            served=np.ascontiguousarray(pairs[1]),
            first_served=np.searchsorted(pairs[0], np.arange(len(self.suppliers) + 1)),
            capacity=self.capacity,
        )

    def lanes(self, via: Sequence[int]) -> dict[tuple[int, int], list[int]]:
        """The boxes of each (dock, customer) that has any."""
        lanes = defaultdict(list)
        for box, (supplier, customer) in enumerate(zip(self.supplier, self.customer, strict=True)):
            lanes[via[supplier], customer].append(box)
        return dict(sorted(lanes.items()))

    def pack(self, dock: int, boxes: list[int], meter: Meter, nodes: int = 100_000) -> Packing:
        """Pack one lane. With no nodes, or no time, this is first fit: dearest first, then largest first."""
        order = np.array(boxes)[np.lexsort((-self.volume[boxes], -self.price[dock, boxes]))]
        lane = empty_lane(len(boxes))._replace(price=self.price[dock, order], volume=self.volume[order])
        nodes = min(nodes, int(meter.left * STEPS_PER_SECOND * WORK_PER_STEP / (len(boxes) + 10)))
        cost, bound, work = dock_kernels.pack(lane, len(boxes), self.capacity, nodes)
        meter.spend(0.03 + work / WORK_PER_STEP)
        trucks = defaultdict(list)
        for box, truck in zip(order.tolist(), lane.best.tolist(), strict=True):
            trucks[truck].append(box)
        return Packing(list(trucks.values()), cost, bound)

    def plan(self, via: Sequence[int], trucks: list[list[int]]) -> DockPlan:
        cost = sum(self.inbound[supplier, dock] for supplier, dock in enumerate(via))
        cost += sum(self.price[via[self.supplier[boxes[0]]], boxes].max() for boxes in trucks)
        return DockPlan(list(via), trucks, float(cost))

    def floor(self) -> float:
        """A bound that takes no time: each supplier's shortest trip, and full trucks at the lowest price."""
        volume = np.bincount(self.customer, self.volume)
        cheapest = np.full(len(self.customers), np.inf)
        np.minimum.at(cheapest, self.customer, self.price.min(axis=0))
        return float(self.inbound.min(axis=1).sum() + cheapest @ np.maximum(1, np.ceil(volume / self.capacity)))

    def describe(self, via: Sequence[int], boxes: list[int]) -> NetworkTruck:
        dock = via[self.supplier[boxes[0]]]
        return NetworkTruck(
            crossdock=self.problem.crossdocks[dock].id,
            customer=self.customers[self.customer[boxes[0]]].id,
            boxes=[self.problem.boxes[box].id for box in sorted(boxes)],
            leaves=self.ready[dock, boxes].max(),
            late=self.late[dock, boxes].max(),
        )


def empty_lane(boxes: int) -> Lane:
    return Lane(
        price=np.zeros(boxes),
        volume=np.zeros(boxes),
        best=np.zeros(boxes, np.int64),
        truck=np.zeros(boxes, np.int64),
        trucks=np.zeros(boxes + 1, np.int64),
        cost=np.zeros(boxes + 1),
        room=np.zeros(boxes),
    )
