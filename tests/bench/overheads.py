"""The daemon against itself: what features, workers and size cost."""
import json
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

import numpy

import demands
import graphs
from graphs import Graph
from rivals import PROGRAMS, Daemon, require


@dataclass
class Finding:
    subject: str
    detail: str
    ratio: float
    most: Optional[float] = None
    least: Optional[float] = None

    @property
    def held(self) -> bool:
        return (self.least or 0) <= self.ratio <= (self.most or self.ratio)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def compare(subject: str, daemon: Daemon, bodies: list[bytes], most: float) -> Finding:
    (plain, _), (seconds, _) = daemon.measure(*bodies)
    return Finding(subject, f"{ms(seconds)} against {ms(plain)}", seconds / plain, most)


def features(daemon: Daemon) -> Iterator[Finding]:
    graph, encode = daemon.graph, daemon.encode
    nets = {"20 terminals": demands.scattered(20)(graph),
            "2,000 terminals": demands.scattered(2000)(graph), "noise": demands.noise(graph),
            "500 depots to every node": demands.depots(graph, 500)}
    for name in "20 terminals", "2,000 terminals", "noise":
        bodies = [encode(nets[name]), encode(nets[name], include=["flows"])]
        most = 1.5 if name == "noise" else 2
        yield compare(f"with flows / without: {name}", daemon, bodies, most)
    for name in "2,000 terminals", "500 depots to every node", "noise":
        spare = nets[name] + (numpy.maximum(nets[name], 0) + 2) // 3
        bodies = [encode(nets[name]), encode(spare, balance="partial")]
        yield compare(f"a third spare stock / balanced: {name}", daemon, bodies, 2)
    closures = [{"edge": edge, "closed": True} for edge in range(1001, 6000, 1000)]
    seconds = daemon.measure(encode(nets["20 terminals"], edges=closures))[0][0]
    yield Finding("a request with five closures / start-up",
                  f"{ms(seconds)} against {ms(daemon.start_seconds)}",
                  seconds / daemon.start_seconds, 0.1)


def throughput(daemon: Daemon, body: bytes, count: int) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(4) as clients:
        statuses = set(clients.map(lambda _: daemon.post("/v1/solve", body).status, range(count)))
    require(statuses == {200}, "every request is answered")
    return count / (time.perf_counter() - began)


def workers(one: Daemon, two: Daemon) -> Iterator[Finding]:
    for name, demand, count in [("2,000 terminals", demands.scattered(2000), 80),
                                ("noise", demands.noise, 16)]:
        body = one.encode(demand(one.graph))
        turns = [[throughput(daemon, body, count) for daemon in (one, two)] for _ in range(5)]
        rates = [statistics.median(own) for own in zip(*turns)]
        yield Finding(f"two workers / one: {name}",
                      f"{rates[1]:.3g} against {rates[0]:.3g} a second", rates[1] / rates[0],
                      least=1.8)


def growth(folder: Path, small: Graph, large: Graph) -> Iterator[Finding]:
    figures = []
    for graph in small, large:
        with Daemon(graph, graph.save(folder)) as daemon:
            seconds = daemon.measure(daemon.encode(demands.noise(graph)))[0][0]
            figures.append((seconds, daemon.peak_megabytes()))
    (time_before, memory_before), (time_after, memory_after) = figures
    sizes = f"{large.size:,} nodes / {small.size:,}, {large.name.split(' 1')[0]}"
    yield Finding(f"time, {sizes}", f"{ms(time_after)} against {ms(time_before)}",
                  time_after / time_before, 15)
    yield Finding(f"peak memory, {sizes}", f"{memory_after:.0f} against {memory_before:.0f} MB",
                  memory_after / memory_before, 12)


def library(source: str) -> Iterator[Finding]:
    took = json.loads(subprocess.check_output([PROGRAMS / "library", source]))
    for subject, own, other, most in [
            ("a route / a full Dijkstra search", took["route"], took["dijkstra"], 0.01),
            ("a 100 x 100 table / 100 searches", took["table"], 100 * took["dijkstra"], 0.02),
            ("a round / reading its bytes from memory", took["round"], took["stream"], None)]:
        yield Finding(subject, f"{ms(own / 1000)} against {ms(other / 1000)}", own / other, most)
    for bound in "lower_bound", "upper_bound":
        yield Finding(f"the {bound.replace('_', ' ')} of a certificate / a round",
                      f"{ms(took[bound] / 1000)} against {ms(took['round'] / 1000)}",
                      took[bound] / took["round"])


def findings(folder: Path) -> Iterator[Finding]:
    graph = graphs.new_york() if graphs.DATA.is_dir() else graphs.generated_roads()
    source = graph.save(folder)
    with Daemon(graph, source) as one, Daemon(graph, source, workers=2) as two:
        yield from features(one)
        yield from workers(one, two)
    yield from library(source)
    yield from growth(folder, graphs.generated_roads(324), graphs.generated_roads(1025))
    yield from growth(folder, graphs.grid(316), graphs.grid(1000))
