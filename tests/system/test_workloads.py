"""Public data with known optima. Skipped without ../shared.

TEST_SLOW=1 adds the graphs that take longer to load than the rest take to run."""
import gzip
import json
import lzma
import os
import random
import re
from pathlib import Path

import numpy
import pytest
import scipy.sparse
import scipy.sparse.csgraph

import answers
from harness import Server, run

pytestmark = pytest.mark.large
slow = pytest.mark.skipif("TEST_SLOW" not in os.environ, reason="TEST_SLOW is not set")

# Found by LEMON 1.3.1.
NEW_YORK = {
    "k2": 17350900, "k20": 126482550, "k200": 733294440, "k2000": 2193040460,
    "k20000": 8488370204, "noise": 23713226784, "smooth": 6416392810761, "depots": 458042022290,
}


@pytest.fixture(scope="module")
def new_york(shared):
    with Server(shared / "data/road/USA-road-d.NY.gr.gz", "--workers", 1) as server:
        yield server


def workload(shared, name, **fields):
    text = gzip.decompress((shared / f"workloads/ny-{name}.json.gz").read_bytes()).rstrip()
    return text[:-1] + b"," + json.dumps({**fields, "timeout_ms": 100_000}).encode()[1:]


@pytest.mark.parametrize("name", NEW_YORK)
def test_new_york_boosts_to_one_percent(shared, new_york, name):
    answer = new_york.post("/v1/solve", workload(shared, name, method="boost", include=[])).json
    assert answer["lower_bound"] <= NEW_YORK[name] <= answer["cost"] <= 1.01 * answer["lower_bound"]
    assert answer["stats"]["method"] == "boost" and answer["stats"]["rounds"] <= 200


@pytest.mark.parametrize("name", NEW_YORK)
def test_new_york_optimum(shared, new_york, name):
    answer = new_york.post("/v1/solve", workload(shared, name, epsilon=0)).json
    assert (answer["status"], answer["cost"]) == ("optimal", NEW_YORK[name])
    assert answer["flows"] and all(isinstance(flow["amount"], int) for flow in answer["flows"])


def test_new_york_certificate(shared, new_york, tmp_path):
    request = workload(shared, "smooth", include=["flows", "potentials"])
    (tmp_path / "request.json").write_bytes(request)
    (tmp_path / "answer.json").write_bytes(new_york.post("/v1/solve", request).body)
    done = run("verify", shared / "data/road/USA-road-d.NY.gr.gz", "request.json", "answer.json",
               cwd=tmp_path)
    assert json.loads(done.stdout).get("certified"), done.stdout


def test_white_noise_pair(shared, serve):
    values = list(map(float, (shared / "data/images/whitenoise32_pair.txt").read_text().split()))
    request = {"supply": values[:1024], "demand": [-x for x in values[1024:]], "epsilon": 0}
    answer = serve("grid:32x32").post("/v1/solve", request).json
    assert answer["status"] == "optimal" and round(answer["cost"], 3) == 340.544


def test_image_pair(shared, serve):
    supply, demand = (numpy.loadtxt(shared / f"data/images/classic256_{i}.csv.gz", int,
                                    delimiter=",").ravel().tolist() for i in (1, 2))
    request = {"supply": supply, "demand": demand, "epsilon": 0, "include": []}
    answer = serve("grid:256x256").post("/v1/solve", request).json
    assert (answer["status"], answer["cost"]) == ("optimal", 132481473111)


def read_dimacs(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        arcs = [line.split() for line in lines if line.startswith("a")]
    return answers.Graph([(u, v, float(cost), answers.CLOSED) for _, u, v, cost in arcs])


def largest_strong_component(graph):
    ends = [[int(edge[end]) for edge in graph.edges] for end in (0, 1)]
    size = max(map(max, ends)) + 1
    matrix = scipy.sparse.coo_matrix(([1] * len(graph.edges), ends), (size, size))
    labels = scipy.sparse.csgraph.connected_components(matrix, connection="strong")[1].tolist()
    largest = max(set(labels), key=labels.count)
    return [str(node) for node, label in enumerate(labels) if label == largest]


@pytest.mark.parametrize("name", ["rome99.gr", "bremen_time.gr.gz"])
def test_directed_roads_boost_to_one_percent(shared, serve, name):
    """The exact answer's own proof, checked here, stands in for a published optimum."""
    path, chance = shared / "data/road" / name, random.Random(name)
    graph, server = read_dimacs(path), serve(path, "--workers", 1)
    graph.nodes = server.get("/v1/graph/nodes?limit=100000").json["nodes"]
    core = largest_strong_component(graph)
    for terminals in (2, 200, len(core)):
        amounts = [chance.randint(-100, 100) for _ in range(terminals - 1)]
        supply = dict(zip(chance.sample(core, terminals), amounts + [-sum(amounts)]))
        request = {"supply": supply, "include": ["flows", "potentials"], "timeout_ms": 100_000}
        exact = server.post("/v1/solve", {**request, "epsilon": 0}).json
        answers.check(graph, {**request, "epsilon": 0}, exact, exact["lower_bound"])
        boosted = server.post("/v1/solve", {**request, "method": "boost"}).json
        answers.check(graph, request, boosted, exact["cost"])
        assert boosted["gap"] <= 0.01 and boosted["stats"]["method"].startswith("boost")


def read_ends(shared, name):
    """A row of two node numbers for each edge."""
    if name == "wing":
        lines = gzip.decompress((shared / "data/other/wing.graph.gz").read_bytes()).splitlines()
        return numpy.array([(u, v) for u, line in enumerate(lines[1:], 1)
                            for v in map(int, line.split()) if u < v])
    opener, path = {"gnutella": (gzip.open, "other/p2p-Gnutella31.txt.gz"),
                    "florida": (lzma.open, "road/FLA.pace.xz")}[name]
    with opener(shared / "data" / path, "rt") as lines:
        return numpy.loadtxt(lines, int, comments=["#", "c", "p"])


def check_certificate(ends, costs, net, answer):
    """For two-way edges and nodes numbered from 1."""
    edge, start, end, amount = (numpy.array([int(flow[key]) for flow in answer["flows"]])
                                for key in ("edge", "from", "to", "amount"))
    assert (numpy.sort(ends[edge - 1]) == numpy.sort(numpy.c_[start, end])).all()
    sent = numpy.bincount(start, amount, len(net)) - numpy.bincount(end, amount, len(net))
    assert (amount > 0).all() and (sent == net).all() and amount @ costs[edge - 1] == answer["cost"]
    potential = numpy.zeros(len(net))
    potential[list(map(int, answer["potentials"]))] = list(answer["potentials"].values())
    assert (abs(potential[ends[:, 0]] - potential[ends[:, 1]]) <= costs).all()
    assert answer["cost"] <= 1.01 * (potential @ net) * (1 + 1e-9)


@pytest.mark.parametrize("name", ["gnutella", pytest.param("wing", marks=slow),
                                  pytest.param("florida", marks=slow)])
def test_other_shapes_certify_one_percent_in_a_gigabyte(shared, serve, tmp_path, name):
    chance, ends = numpy.random.default_rng(1), read_ends(shared, name)
    costs, size = chance.integers(1, 101, len(ends)), ends.max() + 1
    rows = "".join(map("{},{},{}\n".format, *ends.T.tolist(), costs.tolist()))
    (tmp_path / "graph.csv").write_text("source,target,cost\n" + rows)
    matrix = scipy.sparse.coo_matrix((costs, ends.T), (size, size))
    labels = scipy.sparse.csgraph.connected_components(matrix, directed=False)[1]
    core = numpy.flatnonzero(labels == numpy.bincount(labels).argmax())
    server = serve(tmp_path / "graph.csv", "--workers", 1)
    for terminals in (chance.choice(core, 200, replace=False), core):
        net, amounts = numpy.zeros(size, int), chance.integers(0, 101, len(terminals))
        net[terminals] = amounts - chance.permutation(amounts)
        request = {"supply": dict(zip(terminals.tolist(), net[terminals].tolist())),
                   "include": ["flows", "potentials"], "timeout_ms": 100_000}
        check_certificate(ends, costs, net, server.post("/v1/solve", request).json)
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    peak_bytes = 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])
    print(f"{name}: at most {peak_bytes / 1e6:.0f} MB")
    assert peak_bytes < 1e9
