"""The two sides of the benchmark: the daemon over HTTP, and LEMON."""
import json
import signal
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy

from graphs import Array, Graph
from harness import BINARY, Server

PROGRAMS = Path(BINARY).parent / "tests/bench"


def require(held: object, claim: str) -> None:
    if not held:
        raise SystemExit(f"WRONG ANSWER: it is not true that {claim}")


class Daemon(Server):
    def __init__(self, graph: Graph, source: str, workers: int = 1, binary: str = BINARY) -> None:
        began = time.monotonic()
        super().__init__(source, "--workers", workers, binary=binary)
        self.graph, self.start_seconds = graph, time.monotonic() - began

    def __enter__(self) -> "Daemon":
        return self

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6

    def encode(self, net: Array, **fields: Any) -> bytes:
        nodes = numpy.flatnonzero(net)
        supply = (net.tolist() if 4 * len(nodes) > len(net)
                  else {int(node) + self.graph.first_id: net[node].item() for node in nodes})
        return json.dumps({"supply": supply, "include": [], **fields}).encode()

    def measure(self, *bodies: bytes) -> list[tuple[float, dict[str, Any]]]:
        return take_turns(*((self, body) for body in bodies))

    def check(self, net: Array, epsilon: float, answer: dict[str, Any]) -> None:
        """Asks again for the flows and potentials, and checks that they prove `answer`."""
        graph = self.graph
        proof = self.post("/v1/solve", self.encode(net, epsilon=epsilon,
                                                   include=["flows", "potentials"])).json
        tail, head, amount = (numpy.array([int(flow[key]) for flow in proof["flows"]])
                              for key in ("from", "to", "amount"))
        tail, head = tail - graph.first_id, head - graph.first_id
        sent = numpy.bincount(tail, amount, graph.size) - numpy.bincount(head, amount, graph.size)
        require((amount > 0).all() and (sent == net).all(), "the flows meet the demand")
        arcs = graph.arcs[numpy.lexsort(graph.arcs.T[::-1])]
        used = arcs[numpy.searchsorted(arcs[:, 0] * graph.size + arcs[:, 1],
                                       tail * graph.size + head)]
        require((used[:, 0] == tail).all() and (used[:, 1] == head).all(), "they are on arcs")
        require(amount @ used[:, 2] == answer["cost"], "they cost what the answer says")
        potential = numpy.array([proof["potentials"][str(node + graph.first_id)]
                                 for node in range(graph.size)], numpy.longdouble)
        require((potential[arcs[:, 0]] - potential[arcs[:, 1]] <= arcs[:, 2]).all(),
                "the potentials are feasible")
        require(answer["lower_bound"] <= (potential @ net) * (1 + 1e-9), "they prove the bound")
        require(answer["cost"] <= answer["lower_bound"] * (1 + epsilon + 1e-9), "the gap holds")


def take_turns(*requests: tuple[Daemon, bytes]) -> list[tuple[float, dict[str, Any]]]:
    """For each request, the median seconds from its first byte to the answer's last, and the
    answer. They take turns, so that a slow spell of the machine meets all of them."""
    connections, began = {daemon: daemon.connect() for daemon, _ in requests}, time.monotonic()
    times: list[list[float]] = [[] for _ in requests]
    texts = [b""] * len(requests)
    while len(times[0]) < 6 or (len(times[0]) < 200 and time.monotonic() - began < 1):
        for i, (daemon, body) in enumerate(requests):
            sent = time.perf_counter()
            connections[daemon].request("POST", "/v1/solve", body)
            response = connections[daemon].getresponse()
            texts[i] = response.read()
            times[i].append(time.perf_counter() - sent)
            require(response.status == 200, f"it answers: {texts[i][:300]!r}")
    for connection in connections.values():
        connection.close()
    return [(statistics.median(own[1:]), json.loads(text)) for own, text in zip(times, texts)]


@dataclass
class Peer:
    seconds: float
    algorithm: Optional[str] = None  # None if all three were stopped after `seconds`
    optimum: Optional[int] = None


def run_lemon(graph: Graph, net: Array, limit: float) -> Peer:
    """The fastest of three algorithms. Each is stopped once another has been faster."""
    numbers = numpy.r_[graph.size, len(graph.arcs), graph.arcs.ravel(), net].astype("=i8")
    algorithms = ["NetworkSimplex", "CostScaling"]
    algorithms.insert(0 if numpy.count_nonzero(net) <= 200 else 2, "CapacityScaling")
    best = Peer(limit)
    for algorithm in algorithms:
        done = subprocess.run([PROGRAMS / "lemon", algorithm, str(best.seconds)],
                              input=numbers.tobytes(), stdout=subprocess.PIPE)
        if done.returncode != -signal.SIGALRM:
            done.check_returncode()
            seconds, optimum = done.stdout.split()
            best = Peer(float(seconds), algorithm, int(optimum))
    return best
