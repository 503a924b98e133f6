"""The daemon against LEMON, row by row."""
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterator

import demands
import graphs
from demands import Demand, scattered, workload
from graphs import Graph
from rivals import Daemon, Peer, require, run_lemon

OTHER_SECONDS = 15  # for LEMON, on a row with no target but to be faster
HEADLINE_SECONDS = 120


@dataclass
class Case:
    name: str
    demand: Demand
    # By epsilon: how many times faster than LEMON it must be.
    targets: dict[float, int] = field(default_factory=lambda: {0: 1})


@dataclass
class Row:
    graph: str
    demand: str
    epsilon: float
    target: int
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


def programme(public: bool) -> Iterator[tuple[Callable[[], Graph], list[Case]]]:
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


def run_case(daemon: Daemon, case: Case, quick: bool) -> Iterator[Row]:
    net = case.demand(daemon.graph)
    timed = daemon.measure(*(daemon.encode(net, epsilon=epsilon) for epsilon in case.targets))
    proven = 1.05 * max(target * own[0] for target, own in zip(case.targets.values(), timed))
    patience = HEADLINE_SECONDS if max(case.targets.values()) > 1 else OTHER_SECONDS
    peer = run_lemon(daemon.graph, net, proven if quick else max(proven, patience))
    for (epsilon, target), (seconds, answer) in zip(case.targets.items(), timed):
        daemon.check(net, epsilon, answer)
        require(peer.optimum is None or answer["lower_bound"] <= peer.optimum <= answer["cost"],
                "the bounds enclose LEMON's optimum")
        yield Row(daemon.graph.name, case.name, epsilon, target, seconds,
                  answer["stats"]["method"], peer)


def race(folder: Path, quick: bool, starts: list[Start]) -> Iterator[Row]:
    for load, cases in programme(graphs.DATA.is_dir()):
        graph = load()
        with Daemon(graph, graph.save(folder)) as daemon:
            ready = daemon.peak_megabytes()
            for case in cases:
                yield from run_case(daemon, case, quick)
            starts.append(Start(graph.name, graph.size, daemon.start_seconds, ready,
                                daemon.peak_megabytes()))
