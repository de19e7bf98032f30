"""The best starts for given queues, where costs are linear in the starts.

This is the dual of a minimum-cost flow. From the earliest starts, each truck that gains by waiting pushes on the
trucks that it holds up. Its gain flows to those that lose by waiting, and all move on while some of it is left over.
"""

from typing import NamedTuple

import numpy as np

from crossdock.doors.inlining import inner
from crossdock.doors.yard import NEVER, NOBODY, Array, Yard

# Arcs come in pairs. The even one says that its head starts `lag` or more after its tail. The odd one is its reverse.
ARC = np.dtype([("head", "i8"), ("next", "i8"), ("lag", "i8"), ("flow", "f8")])
NODE = np.dtype([("first", "i8"), ("via", "i8"), ("seen", "i8"), ("gain", "f8")])


class Graph(NamedTuple):
    nodes: Array
    arcs: Array
    reached: Array


@inner
def add_arc(graph: Graph, count: int, tail: int, head: int, lag: int) -> int:
    """Add to `count` arcs, and give their new number."""
    for k, one, other in ((count, tail, head), (count + 1, head, tail)):
        arc = graph.arcs[k]
        arc.head, arc.next, arc.lag, arc.flow = other, graph.nodes[one].first, lag, 0.0
        graph.nodes[one].first = k
    return count + 2


@inner
def _push(yard: Yard, graph: Graph, placed: Array, pusher: int, stamp: int) -> int:
    """Find a truck that resists and is bound to the pusher. If there is none, move all that are bound to it."""
    nodes, reached, count, done = graph.nodes, graph.reached, 1, 0
    reached[0], nodes[pusher].seen = pusher, stamp
    while done < count:
        truck: int = reached[done]
        k = nodes[truck].first
        done += 1
        if nodes[truck].gain < 0 or placed[truck].start >= yard.trucks[truck].latest:
            return truck
        while k != NOBODY:
            arc = graph.arcs[k]
            bound = graph.arcs[k - 1].flow > 0 if k & 1 else placed[truck].start + arc.lag == placed[arc.head].start
            if bound and nodes[arc.head].seen != stamp:
                nodes[arc.head].seen, nodes[arc.head].via, reached[count] = stamp, k, arc.head
                count += 1
            k = arc.next
    slack = NEVER
    for truck in reached[:count]:
        slack, k = min(slack, yard.trucks[truck].latest - placed[truck].start), nodes[truck].first
        while k != NOBODY:
            arc = graph.arcs[k]
            if not k & 1 and nodes[arc.head].seen != stamp:
                slack = min(slack, placed[arc.head].start - arc.lag - placed[truck].start)
            k = arc.next
    for truck in reached[:count]:
        placed[truck].start += slack
    return NOBODY


@inner
def _drain(yard: Yard, graph: Graph, placed: Array, pusher: int, resister: int) -> None:
    nodes, arcs, flow = graph.nodes, graph.arcs, graph.nodes[pusher].gain
    soft = placed[resister].start < yard.trucks[resister].latest
    if soft:
        flow = min(flow, -nodes[resister].gain)
    truck = resister
    while truck != pusher:
        k = nodes[truck].via
        if k & 1:
            flow = min(flow, arcs[k - 1].flow)
        truck = arcs[k ^ 1].head
    truck = resister
    while truck != pusher:
        k = nodes[truck].via
        arcs[k & ~1].flow += -flow if k & 1 else flow
        truck = arcs[k ^ 1].head
    nodes[pusher].gain -= flow
    nodes[resister].gain += flow if soft else 0.0


@inner
def delay(yard: Yard, graph: Graph, placed: Array) -> None:
    """Move the trucks from their earliest starts to their best."""
    stamp = 0
    for truck in range(len(placed)):
        graph.nodes[truck].gain, graph.nodes[truck].seen = -yard.trucks[truck].wait_cost, 0
    for truck in range(len(placed)):
        while graph.nodes[truck].gain > 0:
            stamp += 1
            resister = _push(yard, graph, placed, truck, stamp)
            if resister != NOBODY:
                _drain(yard, graph, placed, truck, resister)
