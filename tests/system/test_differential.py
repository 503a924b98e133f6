"""Every method against NetworkX on random untidy graphs, with each answer's proof checked.

DIFFERENTIAL_SEED chooses other graphs, for a longer hunt."""
import json
import os
import random

import networkx
import pytest

import answers
import untidy
from harness import Server, run

SEED = os.environ.get("DIFFERENTIAL_SEED", "0")
EVERYTHING = ["flows", "potentials", "shipments"]
ORACLES = ["electrical", "mst", "spanner", "lattice", "shifted-grids"]


def variants(chance, request, symmetric):
    for method in ("auto", "boost", "simplex"):
        yield {**request, "method": method, "epsilon": chance.choice([0, 0, 0.01, 0.3]),
               "include": EVERYTHING if chance.random() < 0.8 else []}
    if symmetric:
        oracle = chance.choice(ORACLES if "edges" in request else ORACLES + ["emulator"])
        yield {**request, "method": "mw", "oracle": oracle, "epsilon": 0.2, "include": EVERYTHING}


def join(parts):
    """One graph with the parts as components, and where each one's edges begin."""
    edges, offsets = [], []
    for part in parts:
        offsets.append(len(edges))
        edges += part.edges
    return answers.Graph(edges), offsets


def compare(tmp_path, chance, sizes, costs, symmetric=False, requests=1, flags=()):
    parts = [untidy.graph(chance, size, costs, symmetric, f"g{i}") for i, size in enumerate(sizes)]
    whole, offsets = join(parts)
    cases = []
    for part, offset in list(zip(parts, offsets)) * requests:
        request = untidy.request(chance, part, costs)
        expected = answers.optimum(part, request)
        for change in request.get("edges", []):
            change["edge"] += offset
        cases += [(variant, expected) for variant in variants(chance, request, symmetric)]
    path = whole.save(tmp_path / "graph.csv")
    with Server(path, "--workers", 1, *flags) as server:
        batch = {"requests": [request for request, _ in cases]}
        results = server.post("/v1/batch", batch).json["results"]
    assert len(results) == len(cases)
    for (request, expected), answer in zip(cases, results):
        try:
            answers.check(whole, request, answer, expected)
            # Whole costs of one magnitude leave doubles no excuse.
            assert answer.get("status") != "precision_limited" or costs == "wide"
            assert answer.get("status") != "timeout"
        except Exception as error:
            path.with_name("request.json").write_text(json.dumps(request))
            raise AssertionError(f"{path.parent}: {answer!s:.300} is not {expected}") from error
    return path, cases, results


@pytest.mark.parametrize("costs", untidy.COSTS)
def test_small_graphs_as_components(tmp_path, costs):
    outcomes = set()
    for file in range(20):
        chance = random.Random(f"{SEED} components {costs} {file}")
        _, cases, _ = compare(tmp_path, chance, [chance.randint(2, 9) for _ in range(25)], costs)
        outcomes |= {expected if isinstance(expected, str) else "solved" for _, expected in cases}
    assert outcomes == {"solved", "infeasible", "unbalanced"}


@pytest.mark.parametrize("costs", untidy.COSTS)
@pytest.mark.parametrize("flags", [(), ("--factor-bytes", 1)], ids=["factored", "fill-free"])
def test_graphs_of_their_own(tmp_path, costs, flags):
    for size in (1, 2, 3, 5, 8, 13, 21, 34, 55, 120, 300):
        chance = random.Random(f"{SEED} own {costs} {flags} {size}")
        compare(tmp_path, chance, [size], costs, requests=4 if size < 100 else 1, flags=flags)


@pytest.mark.parametrize("costs", ["ties", "whole", "real"])
def test_symmetric_graphs_with_mw(tmp_path, costs):
    for file in range(8):
        chance = random.Random(f"{SEED} symmetric {costs} {file}")
        compare(tmp_path, chance, [chance.randint(2, 9) for _ in range(5)], costs, symmetric=True)


@pytest.mark.parametrize("shape", untidy.SHAPES)
def test_shapes(tmp_path, shape):
    """Too large for NetworkX to be quick: here each answer's own proof is the reference."""
    chance = random.Random(f"{SEED} shapes {shape}")
    costs = chance.choice(list(untidy.COSTS))
    graph, requests = untidy.shaped(chance, shape, costs), []
    for balance in ("strict", "partial"):
        request = {"supply": untidy.dense_amounts(chance, graph, balance), "balance": balance,
                   "include": ["flows", "potentials"]}
        requests += [{**request, "epsilon": 0}, {**request, "method": "boost"}]
    with Server(graph.save(tmp_path / "graph.csv"), "--workers", 2) as server:
        results = server.post("/v1/batch", {"requests": requests + requests[::-1]}).json["results"]
    for i, request in enumerate(requests):
        answer, again, exact = results[i], results[~i], results[i // 2 * 2]
        assert answer["status"] != "timeout" and (answer["gap"] <= 0.01 or costs == "wide")
        assert exact["status"] == "optimal" or costs == "wide"
        answers.check(graph, request, answer, exact["cost"])
        # The second time it ran after other requests, or on the other worker.
        assert {**answer, "stats": None} == {**again, "stats": None}


@pytest.mark.parametrize("costs", untidy.COSTS)
def test_verify_accepts_what_solve_answers(tmp_path, costs):
    chance = random.Random(f"{SEED} verify {costs}")
    path, cases, results = compare(tmp_path, chance, [4, 9, 30], costs, requests=5)
    proofs = [(case[0], answer) for case, answer in zip(cases, results) if "flows" in answer]
    assert proofs
    for request, answer in proofs:
        (tmp_path / "request.json").write_text(json.dumps(request))
        (tmp_path / "answer.json").write_text(json.dumps(answer))
        done = run("verify", path, tmp_path / "request.json", tmp_path / "answer.json")
        assert done.returncode == 0 and json.loads(done.stdout)["certified"], done.stdout


def check_route(graph, start, end, route, distance):
    if distance is None:
        assert route["code"] == "infeasible" and route["nodes"] == [start]
        return
    path = route["path"]
    steps = [{"edge": e, "from": u, "to": v} for e, u, v in zip(route["edges"], path, path[1:])]
    assert (path[0], path[-1], len(path)) == (start, end, len(route["edges"]) + 1)
    assert route["cost"] == pytest.approx(distance, rel=1e-12)
    assert sum(map(answers.Audit(graph, {}).unit_cost, steps)) == pytest.approx(distance, rel=1e-12)


def check_assignment(graph, lists, answer, distance):
    units = {key: [{"node": node, "amount": 1} for node in lists[side]]
             for key, side in (("supply", "left"), ("demand", "right"))}
    least = answers.optimum(graph, {**units, "balance": "partial"})
    assert answer["cost"] == pytest.approx(least, rel=1e-9)
    assert sum(pair["cost"] for pair in answer["pairs"]) == pytest.approx(least, rel=1e-9)
    for side, nodes in lists.items():
        used = [pair[f"{side}_index"] for pair in answer["pairs"]]
        assert sorted(used + answer[f"unmatched_{side}"]) == list(range(len(nodes)))
        assert [pair[side] for pair in answer["pairs"]] == [nodes[i] for i in used]
    assert answer["unmatched"] == [lists[side][i] for side in lists
                                   for i in answer[f"unmatched_{side}"]]
    for pair in answer["pairs"]:
        assert pair["cost"] == pytest.approx(distance[pair["left"]][pair["right"]],
                                             abs=1e-9 * least)
    possible = networkx.Graph((i, ~j) for i, u in enumerate(lists["left"])
                              for j, v in enumerate(lists["right"]) if v in distance[u])
    assert len(answer["pairs"]) == len(networkx.max_weight_matching(possible))


@pytest.mark.parametrize("costs", untidy.COSTS)
@pytest.mark.parametrize("flags", [(), ("--factor-bytes", 1)], ids=["factored", "fill-free"])
def test_special_cases(tmp_path, costs, flags):
    for size in (3, 12, 40):
        chance = random.Random(f"{SEED} special {costs} {flags} {size}")
        graph = untidy.graph(chance, size, costs)
        network = networkx.MultiDiGraph()
        network.add_weighted_edges_from(graph.arcs())
        distance = dict(networkx.all_pairs_dijkstra_path_length(network))
        with Server(graph.save(tmp_path / "graph.csv"), "--workers", 1, *flags) as server:
            table = server.post("/v1/distances", {"from": graph.nodes}).json["distances"]
            assert table == [pytest.approx([distance[u].get(v) for v in graph.nodes], rel=1e-12)
                             for u in graph.nodes]
            for _ in range(6):
                start, end = chance.choices(graph.nodes, k=2)
                route = server.post("/v1/route", {"from": start, "to": end}).json
                check_route(graph, start, end, route, distance[start].get(end))
                lists = {side: chance.choices(graph.nodes, k=chance.randint(0, 9))
                         for side in ("left", "right")}
                check_assignment(graph, lists, server.post("/v1/assign", lists).json, distance)
                table = server.post("/v1/distances", {"from": lists["left"], "to": lists["right"]})
                assert table.json["distances"] == [
                    pytest.approx([distance[u].get(v) for v in lists["right"]], rel=1e-12)
                    for u in lists["left"]]
                check_estimate(server, graph, untidy.request(chance, graph, costs))


def check_estimate(server, graph, request):
    expected, estimate = answers.optimum(graph, request), server.post("/v1/estimate", request).json
    if isinstance(expected, str):
        assert estimate["code"] == expected
    else:
        slack = answers.Audit(graph, request).cost_slack(expected)
        assert estimate["lower_bound"] - slack <= expected <= estimate["upper_bound"] + slack
