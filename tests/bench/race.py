"""The daemon against LEMON, row by row."""
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator

import numpy

import demands
import graphs
import limited
from demands import Demand, scattered, workload
from graphs import NO_CAPACITY, Array, Graph
from rivals import Daemon, Peer, require, run_lemon

OTHER_SECONDS = 15  # for LEMON, on a row with no target but to be faster
HEADLINE_SECONDS = 120


@dataclass
class Case:
    name: str
    demand: Demand
    # By epsilon: how many times faster than LEMON it must be.
    targets: dict[float, int] = field(default_factory=lambda: {0: 1})
    aim: int = 0  # how many times faster it is hoped to be, beyond its target
    halved: int = 0  # so many of the busiest edges are limited to half their flow


Heat = tuple[Callable[[], Graph], list[Case]]


@dataclass
class Row:
    graph: str
    demand: str
    epsilon: float
    target: int
    aim: int
    seconds: float
    method: str
    peer: Peer

    @property
    def ratio(self) -> float:
        return self.peer.seconds / self.seconds


@dataclass
class Start:
    graph: str
    nodes: int
    seconds: float
    ready_megabytes: float
    peak_megabytes: float


def few(*counts: int) -> list[Case]:
    return [Case(f"{count:,} terminals", scattered(count)) for count in counts]


def programme(public: bool) -> Iterator[Heat]:
    dense: dict[float, int] = {0.01: 100, 0: 20}
    noise, depots = Case("noise", demands.noise), Case("depots", demands.depots)
    sparse: dict[int, dict[float, int]] = {2: {0: 1}, 20: {0: 100}, 200: {0: 100}, 2000: {0: 25},
                                           20000: {0.01: 25, 0: 1}}
    roads = [Case(f"{k:,} terminals", workload(f"k{k}") if public else scattered(k), targets)
             for k, targets in sparse.items()]
    generated: dict[str, Demand] = {"noise": demands.noise, "smooth": demands.hills,
                                    "depots": demands.depots}
    roads += [Case(name, workload(name) if public else generated[name], dense)
              for name in generated]
    towns = Case("two towns", demands.two_towns)
    yield lambda: graphs.new_york() if public else graphs.generated_roads(), roads + [towns]
    image = Case("image pair", demands.image_pair if public else demands.hills, {0.01: 60, 0: 1})
    yield lambda: graphs.grid(256), [image, *few(2, 200), noise]
    yield (lambda: graphs.gnutella() if public else graphs.generated_peers(),
           [Case("noise", demands.noise, {0.01: 5, 0: 1}), *few(2, 20, 200, 2000), depots])
    if public:
        yield lambda: graphs.gnutella(directed=True), [*few(20, 200, 2000), noise]
        yield graphs.bremen, [*few(2, 200, 2000), noise]
        yield graphs.florida, [*few(20, 2000), noise]
        yield graphs.wing, [*few(2, 20, 200), noise]
        yield graphs.generated_roads, [*few(20, 2000), towns, Case("smooth", demands.hills)]
    yield graphs.one_way_roads, [*few(200), noise]
    yield graphs.random_digraph, [*few(2, 200, 2000), noise]
    yield lambda: graphs.shape("3D lattice"), [*few(20, 200, 2000), noise, depots]
    yield lambda: graphs.shape("path"), [*few(2, 2000), noise]
    yield lambda: graphs.shape("star"), [*few(2, 2000), noise]
    for name in "acyclic grid", "bipartite 50 x 10,000", "bipartite 1,000 x 1,000":
        yield lambda: graphs.shape(name), [Case("random flow", demands.along_arcs)]


def limited_programme(public: bool) -> Iterator[Heat]:
    def own(target: int, aim: int) -> list[Case]:
        return [Case("its own", lambda graph: graph.net, {0: target}, aim)]

    for size in 2 ** 11, 2 ** 15:
        yield partial(limited.netgen_like, size), own(1, 3)
    for side in 100, 700:
        yield partial(limited.transportation, side), own(1, 3)
    for size, count in (1000, 10_000), (10_000, 200_000):
        yield partial(limited.circulation, size, count), own(1, 3)
    yield (lambda: graphs.new_york() if public else graphs.generated_roads(),
           [Case("2,000 terminals, 20 edges halved",
                 workload("k2000") if public else scattered(2000), {0: 20}, 100, halved=20)])
    if public:
        yield limited.netgen, own(1, 3)
        for name, target, aim in (("ny-noise", 10, 40), ("ny-2000", 5, 20), ("grid", 5, 20),
                                  ("ny-100", 2, 10), ("weeks", 2, 10)):
            yield partial(limited.recipe, name), own(target, aim)


def halve_busiest(daemon: Daemon, net: Array, count: int) -> tuple[Graph, dict[str, Any]]:
    """The graph with its new limits, and the fields of a request that set them."""
    if not count:
        return daemon.graph, {}
    halves = {arc: flow // 2 for arc, flow in daemon.busiest(net, count).items()}
    limits = numpy.tile([0, NO_CAPACITY], (len(daemon.graph.arcs), 1))
    limits[list(halves), 1] = list(halves.values())
    return (replace(daemon.graph, limits=limits),
            {"edges": [{"edge": arc + 1, "capacity": half} for arc, half in halves.items()]})


def run_case(daemon: Daemon, case: Case, quick: bool) -> Iterator[Row]:
    net = case.demand(daemon.graph)
    graph, fields = halve_busiest(daemon, net, case.halved)
    timed = daemon.measure(*(daemon.encode(net, epsilon=epsilon, **fields)
                             for epsilon in case.targets))
    proven = 1.05 * max(max(target, case.aim) * own[0]
                        for target, own in zip(case.targets.values(), timed))
    patience = HEADLINE_SECONDS if max(case.targets.values()) > 1 else OTHER_SECONDS
    peer = run_lemon(graph, net, proven if quick else max(proven, patience))
    for (epsilon, target), (seconds, answer) in zip(case.targets.items(), timed):
        daemon.check(graph, net, answer, epsilon=epsilon, **fields)
        require(peer.optimum is None or answer["lower_bound"] <= peer.optimum <= answer["cost"],
                "the bounds enclose LEMON's optimum")
        yield Row(graph.name, case.name, epsilon, target, case.aim, seconds,
                  answer["stats"]["method"], peer)


def race(heats: Iterable[Heat], folder: Path, quick: bool, starts: list[Start]) -> Iterator[Row]:
    for load, cases in heats:
        graph = load()
        with Daemon(graph, graph.save(folder)) as daemon:
            ready = daemon.peak_megabytes()
            for case in cases:
                yield from run_case(daemon, case, quick)
            starts.append(Start(graph.name, graph.size, daemon.start_seconds, ready,
                                daemon.peak_megabytes()))
