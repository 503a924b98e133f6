"""Public data with known optima. Skipped without ../shared."""
import gzip
import json
import random

import pytest
import scipy.sparse
import scipy.sparse.csgraph

import answers
from harness import Server, run

pytestmark = pytest.mark.large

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
