"""Whole net amounts, one per node, that add up to 0."""
import gzip
import json
from typing import Callable

import numpy

from graphs import DATA, Array, Graph
from harness import SHARED

Demand = Callable[[Graph], Array]


def between(graph: Graph, sources: Array, sinks: Array, most: int = 100) -> Array:
    chance, net = numpy.random.default_rng(len(sources)), numpy.zeros(graph.size, int)
    amounts = chance.integers(1, most, len(sources))
    net[sources] += amounts
    net[sinks] -= chance.permutation(amounts)
    return net


def scattered(terminals: int) -> Demand:
    def draw(graph: Graph) -> Array:
        nodes = numpy.random.default_rng(terminals).choice(graph.core, terminals, replace=False)
        return between(graph, nodes[::2], nodes[1::2])
    return draw


def two_towns(graph: Graph) -> Array:
    """A thousand sources in the far west and as many sinks in the far east."""
    assert graph.places is not None
    chance, order = numpy.random.default_rng(5), numpy.argsort(graph.places[:, 0])
    west, east = (chance.choice(end, 1000, replace=False)
                  for end in (order[:graph.size // 10], order[-graph.size // 10:]))
    return between(graph, west, east)


def noise(graph: Graph) -> Array:
    return between(graph, graph.core, graph.core)


def depots(graph: Graph, count: int = 20) -> Array:
    chance, net = numpy.random.default_rng(6), numpy.zeros(graph.size, int)
    net[graph.core] = -chance.integers(1, 10, len(graph.core))
    chosen = chance.choice(graph.core, count, replace=False)
    net[chosen] = 0
    net[chosen] = -net.sum() // count
    net[chosen[0]] -= net.sum()
    return net


def hills(graph: Graph) -> Array:
    """Four broad hills to four others."""
    assert graph.places is not None
    places = graph.places / numpy.ptp(graph.places, axis=0)
    tops = places[numpy.random.default_rng(7).choice(graph.size, 8)]
    heights = numpy.exp(-((places[:, None] - tops) ** 2).sum(axis=2) / 0.02)
    sides = [heights[:, side::2].sum(axis=1) for side in (0, 1)]
    net = numpy.rint(100 * (sides[0] / sides[0].mean() - sides[1] / sides[1].mean())).astype(int)
    net[net.argmax()] -= net.sum()
    return net


def along_arcs(graph: Graph) -> Array:
    """What a random flow leaves at each node: feasible however the arcs point."""
    chance = numpy.random.default_rng(8)
    flow = chance.integers(0, 20, len(graph.arcs)) * (chance.random(len(graph.arcs)) < 0.3)
    sent, received = (numpy.bincount(end, flow, graph.size) for end in graph.arcs.T[:2])
    return (sent - received).astype(int)


def workload(name: str) -> Demand:
    def read(graph: Graph) -> Array:
        with gzip.open(SHARED / f"workloads/ny-{name}.json.gz") as text:
            request = json.load(text)
        net = numpy.zeros(graph.size, int)
        for side, sign in ("supply", 1), ("demand", -1):
            amounts = request.get(side, {})
            if isinstance(amounts, dict):
                nodes = [int(node) - graph.first_id for node in amounts]
                net[nodes] += sign * numpy.array(list(amounts.values()), int)
            else:
                net += sign * numpy.array(amounts, int)
        return net
    return read


def image_pair(graph: Graph) -> Array:
    side = round(graph.size ** 0.5)
    one, other = (numpy.loadtxt(DATA / f"images/classic{side}_{i}.csv.gz", int, delimiter=",")
                  for i in (1, 2))
    return (one - other).ravel()
