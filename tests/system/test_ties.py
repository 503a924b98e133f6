"""Large graphs with many free and tied costs: every method and route against SciPy, in time.

DIFFERENTIAL_SEED chooses other graphs, for a longer hunt."""
import json
import os
import random
import re
import time
from pathlib import Path

import numpy
import pytest
from scipy.optimize import linear_sum_assignment, linprog
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

import answers
from answers import CLOSED
from harness import Server, run
from test_differential import check_route

SEED = os.environ.get("DIFFERENTIAL_SEED", "0")
AMPLE_MS = 20000  # every exact method ends long before
SHORT_MS = 150  # for `mw`, and to cut the others short
LATE_S = 10  # not a speed: only a loop that never polls is this late, on any machine
COSTS = {
    "coin": [0, 1],
    "mostly free": [0] * 9 + [1],
    "free": [0],
    "tied": [1],
    "tenths": [0, 0, 0.1, 0.3],
    "drowned": [1, 1, 1, 2 ** 60],  # beside the dear ones, the others add nothing
}


def ends_of(shape, size, chance):
    side = round(size ** 0.5)
    if shape == "grid":
        return [(v, w) for v in range(side * side) for w in (v + 1, v + side)
                if w < side * side and (w % side or w - v == side)]
    if shape == "band":
        return [(v, v + step) for step in (1, 2, 5) for v in range(size - step)]
    return [(v, chance.randrange(v)) for v in range(1, size) for _ in range(2)]


def draw_graph(chance, shape, size, costs, one_way):
    edges = []
    for u, v in ends_of(shape, size, chance):
        u, v = chance.sample([u, v], 2)
        cost = chance.choice(COSTS[costs])
        edges.append((str(u), str(v), cost, CLOSED if chance.random() < one_way else cost))
    return answers.Graph(edges)


class Reference:
    def __init__(self, graph):
        self.number = {node: i for i, node in enumerate(graph.nodes)}
        cheapest = {}
        for u, v, cost in graph.arcs():
            arc = self.number[u], self.number[v]
            cheapest[arc] = min(cost, cheapest.get(arc, CLOSED))
        self.matrix = csr_matrix((list(map(float, cheapest.values())), tuple(zip(*cheapest))),
                                 shape=(len(graph.nodes),) * 2)

    def table(self, sources, targets):
        rows = dijkstra(self.matrix, indices=[self.number[v] for v in sources])
        return rows[:, [self.number[v] for v in targets]]

    def optimum(self, request):
        """For few terminals: the transportation problem on their distances."""
        supply, demand = request["supply"], request["demand"]
        table = self.table(supply, demand)
        sums = numpy.vstack([numpy.kron(numpy.eye(len(supply)), numpy.ones(len(demand))),
                             numpy.kron(numpy.ones(len(supply)), numpy.eye(len(demand)))])
        scale = max(table.max(), 1)
        return scale * linprog(table.ravel() / scale, A_eq=sums,
                               b_eq=[*supply.values(), *demand.values()]).fun


def draw_amounts(chance, nodes, count):
    places = chance.sample(nodes, min(count, len(nodes)) // 2 * 2)
    amounts = [chance.randint(1, 50) for _ in places[::2]]
    return {"supply": dict(zip(places[::2], amounts)), "demand": dict(zip(places[1::2], amounts))}


def post_in_time(server, path, request, timeout_ms=AMPLE_MS):
    started = time.monotonic()
    response = server.post(path, {**request, "timeout_ms": timeout_ms})
    assert time.monotonic() - started < timeout_ms / 1000 + LATE_S
    return response.json


def check_solves(server, chance, graph, request, optimum, symmetric):
    """Without an `optimum`, the first answer's own proof supplies it."""
    variants = [({"method": method, "epsilon": epsilon}, AMPLE_MS) for method, epsilon in
                [("auto", 0), (chance.choice(["boost", "simplex"]), 0),
                 (chance.choice(["auto", "boost"]), 0.01)]]
    variants.append(({"method": chance.choice(["auto", "boost", "simplex"])}, 2))
    if symmetric:
        variants.append(({"method": "mw", "oracle": chance.choice(["mst", "spanner"])}, SHORT_MS))
    few = len(request["supply"]) <= 50
    for variant, timeout_ms in variants:
        asked = {**request, **variant, "include": ["flows", "potentials"] + ["shipments"] * few}
        answer = post_in_time(server, "/v1/solve", asked, timeout_ms)
        if timeout_ms < AMPLE_MS and answer.get("code") == "timeout":
            continue
        assert answer["status"] != "timeout" or timeout_ms < AMPLE_MS
        optimum = answer["cost"] if optimum is None else optimum
        answers.check(graph, asked, answer, optimum)
    estimate = post_in_time(server, "/v1/estimate", request)
    assert estimate["lower_bound"] * (1 - 1e-9) <= optimum <= estimate["upper_bound"] * (1 + 1e-9)


def check_special_cases(server, chance, graph, reference, nodes):
    left, right = chance.sample(nodes, 12), chance.sample(nodes, 12)
    table = reference.table(left, right)
    found = post_in_time(server, "/v1/distances", {"from": left, "to": right})["distances"]
    assert numpy.allclose(found, table, rtol=1e-12, atol=0)
    for i, (start, end) in enumerate(zip(left, right)):
        route = post_in_time(server, "/v1/route", {"from": start, "to": end})
        check_route(graph, start, end, route, table[i, i])
        assert len(set(route["path"])) == len(route["path"])
    pairing = post_in_time(server, "/v1/assign", {"left": left, "right": right})
    assert pairing["cost"] == pytest.approx(table[linear_sum_assignment(table)].sum(), rel=1e-9)
    assert len(pairing["pairs"]) == len(left)


def core_of(graph, reference):
    """The largest set of nodes that all reach each other."""
    _, part = connected_components(reference.matrix, connection="strong")
    largest = numpy.bincount(part).argmax()
    return [node for node in graph.nodes if part[reference.number[node]] == largest]


CASES = [("grid", 300, costs, one_way) for costs in COSTS for one_way in (0, 0.3)] + [
    ("band", 2000, "coin", 0), ("band", 2000, "free", 0.3), ("random", 1500, "mostly free", 0),
    ("grid", 2500, "tenths", 0), ("grid", 2500, "drowned", 0), ("grid", 4000, "free", 0.3),
    ("grid", 9216, "coin", 0), ("random", 12000, "coin", 0.3), ("grid", 20000, "mostly free", 0.2),
]


@pytest.mark.parametrize("shape, size, costs, one_way", CASES)
def test_free_and_tied_costs(tmp_path, shape, size, costs, one_way):
    chance = random.Random(f"{SEED} ties {shape} {size} {costs} {one_way}")
    graph = draw_graph(chance, shape, size, costs, one_way)
    reference = Reference(graph)
    nodes = core_of(graph, reference)
    with Server(graph.save(tmp_path / "graph.csv"), "--workers", 1) as server:
        check_special_cases(server, chance, graph, reference, nodes)
        for count in (2, 24, len(nodes) // 16, len(nodes)):
            request = draw_amounts(chance, nodes, count)
            optimum = reference.optimum(request) if count <= 24 and costs != "drowned" else None
            check_solves(server, chance, graph, request, optimum, not one_way)


def test_a_request_may_make_half_the_edges_free(tmp_path):
    chance = random.Random(f"{SEED} freed")
    graph = draw_graph(chance, "grid", 9216, "tied", 0)
    request = {"supply": {"0": 1}, "demand": {"9215": 1},
               "edges": [{"edge": edge + 1, "cost": 0} for edge in range(len(graph.edges))
                         if chance.random() < 0.5]}
    with Server(graph.save(tmp_path / "graph.csv"), "--workers", 1) as server:
        answer = post_in_time(server, "/v1/solve", {**request, "epsilon": 0})
    answers.check(graph, request, answer, Reference(graph.changed(request)).optimum(request))


def test_an_assignment_keeps_no_paths():
    """They would hold a hundred million nodes."""
    with Server("grid:20000x1", "--workers", 1) as server:
        lists = {"left": list(range(10000)), "right": list(range(10000, 20000))}
        assert server.post("/v1/assign", lists).json["cost"] == 10000 ** 2
        status = Path(f"/proc/{server.process.pid}/status").read_text()
    assert int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) < 200 << 10


def test_searching_over_free_edges_gives_way_to_the_whole_graph(tmp_path):
    chance = random.Random("flooded")
    graph = draw_graph(chance, "random", 12000, "coin", 0)
    request = {**draw_amounts(chance, graph.nodes, 300), "epsilon": 0}
    with Server(graph.save(tmp_path / "graph.csv"), "--workers", 1, "--factor-bytes", 1) as server:
        answer = post_in_time(server, "/v1/solve", request)
        exact = post_in_time(server, "/v1/solve", {**request, "method": "simplex"})
    assert answer["stats"]["method"].startswith("search+boost")
    answers.check(graph, request, answer, exact["cost"])


@pytest.mark.parametrize("scale", [1, 1 / 3])
@pytest.mark.parametrize("epsilon", [0, 0.01])
def test_short_flows_on_an_acyclic_grid_need_no_factor(tmp_path, epsilon, scale):
    chance = random.Random(SEED)
    edges = [(u, v, chance.randint(0, 100)) for u, v in ends_of("grid", 1600, chance)]
    net = numpy.zeros(1600)
    for u, v, _ in edges:
        net[[u, v]] += numpy.array([1, -1]) * chance.choice([0, 0, chance.randint(1, 20)])
    tails, heads, costs = zip(*edges)
    incidence = csr_matrix(([1] * len(edges) + [-1] * len(edges),
                            (tails + heads, [*range(len(edges))] * 2)))
    optimum = scale * linprog(costs, A_eq=incidence, b_eq=net).fun
    (tmp_path / "grid.csv").write_text(
        "source,target,cost\n" + "".join(f"{u},{v},{cost}\n" for u, v, cost in edges))
    (tmp_path / "request.json").write_text(json.dumps(
        {"supply": dict(enumerate(scale * net)), "epsilon": epsilon,
         "include": ["flows", "potentials"]}))
    files = "grid.csv", "request.json"
    run("solve", *files, "--directed", "-o", "answer.json", cwd=tmp_path)
    answer = json.loads((tmp_path / "answer.json").read_text())
    assert answer["stats"]["oracle"] == "gauss-seidel" and answer["gap"] <= max(epsilon, 1e-9)
    assert answer["lower_bound"] - 1e-6 <= optimum <= answer["cost"] + 1e-6
    verdict = run("verify", *files, "answer.json", "--directed", cwd=tmp_path)
    assert json.loads(verdict.stdout)["certified"]
