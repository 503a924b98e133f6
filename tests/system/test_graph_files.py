"""Graph files as other programs write them, through the real binary."""
import csv
import gzip
import json
import random

import networkx as nx
import pytest
import scipy.io

from harness import run

LANES = [("Köln", "Zürich", 570.5), ("Zürich", 'Milan, "IT"', 1280.25), ("Köln", "Œuilly", 0)]
REQUEST = {"supply": {"Œuilly": 2}, "demand": {'Milan, "IT"': 2}, "epsilon": 0}


def solve(graph, request, *flags):
    done = run("solve", graph, "-", *flags, stdin=json.dumps(request))
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def refusal(graph, *flags):
    done = run("solve", graph, "-", *flags, stdin="{}")
    assert (done.returncode, done.stdout) == (1, "")
    return done.stderr


def write_dimacs(graph, path):
    arcs = "".join(f"a {u} {v} {cost}\n" for u, v, cost in graph.edges(data="weight"))
    path.write_text(f"p sp {len(graph)} {graph.size()}\n{arcs}")


def write_metis(graph, path):
    rows = (" ".join(f"{v} {edge['weight']}" for v, edge in graph[u].items()) for u in graph)
    path.write_text(f"{len(graph)} {graph.size()} 1\n" + "\n".join(rows) + "\n")


def write_matrix(graph, path):
    with path.open("wb") as file:
        scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))


def write_csv(graph, path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("u", "v", "weight"), *graph.edges(data="weight")])


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("name, write, directed, flags", [
    ("g.gr", write_dimacs, True, []),
    ("g.graph", write_metis, False, []),
    ("metis.txt", write_metis, False, ["--format", "metis"]),
    ("g.mtx", write_matrix, True, []),
    ("matrix", write_matrix, False, []),
    ("g.graphml", nx.write_graphml, True, []),
    ("g.xml", nx.write_graphml, False, []),
    ("g.edgelist", nx.write_edgelist, False, []),
    ("g.txt", nx.write_weighted_edgelist, True, ["--directed"]),
    ("G.CSV", write_csv, False, []),
    ("export.dat", write_csv, True, ["--directed"]),
])
def test_every_format_gives_the_distances_of_its_writer(serve, tmp_path, name, write, directed,
                                                        flags, packed):
    graph = nx.convert_node_labels_to_integers(nx.gnm_random_graph(12, 30, 4, directed), 1)
    costs = random.Random(1)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = costs.choice([costs.randint(1, 9), costs.randint(1, 9000) / 8])
    path = tmp_path / name
    write(graph, path)
    if packed:
        content, path = path.read_bytes(), tmp_path / f"{name}.gz"
        path.write_bytes(gzip.compress(content))
    server = serve(path, *flags)
    about = server.get("/v1/graph").json
    assert (about["nodes"], about["edges"], about["warnings"]) == (12, 30, [])
    table = server.post("/v1/distances", {"from": list(graph), "to": list(graph)}).json
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph))
    assert table["distances"] == [[lengths[u].get(v) for v in graph] for u in graph]


@pytest.mark.parametrize("encoding, delimiter, mark, end, quoting", [
    ("utf-8-sig", ",", ".", "\r\n", csv.QUOTE_ALL),
    ("utf-16", "\t", ",", "\r\n", csv.QUOTE_MINIMAL),
    ("utf-16-be", ",", ".", "\n", csv.QUOTE_MINIMAL),
    ("utf-32", ",", ".", "\n", csv.QUOTE_MINIMAL),
    ("cp1252", ";", ",", "\r\n", csv.QUOTE_MINIMAL),
    ("utf-8", ",", ",", "\r", csv.QUOTE_MINIMAL),
])
def test_a_saved_spreadsheet_gives_the_clean_answer(tmp_path, encoding, delimiter, mark, end,
                                                    quoting):
    clean, saved = tmp_path / "clean.csv", tmp_path / "saved.csv"
    with clean.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("source", "target", "cost"), *LANES])
    with saved.open("w", encoding=encoding, newline="") as file:
        sheet = csv.writer(file, delimiter=delimiter, lineterminator=end, quoting=quoting)
        sheet.writerows([["Lanes for März", "", "", ""], [], ["Carrier", "FROM", "To", "Distance"]])
        for source, target, cost in LANES:
            sheet.writerows([["A&B", source, target, str(cost).replace(".", mark)], [""] * 4])
    expected, answer = solve(clean, REQUEST), solve(saved, REQUEST)
    assert answer["cost"] == 3701.5
    assert (answer["graph"], answer["flows"]) == (expected["graph"], expected["flows"])


def test_flows_name_the_edge_that_was_used(tmp_path):
    path = tmp_path / "lanes.csv"
    path.write_text("Nr;Von;Nach;Hin;Zurück\nslow;a;b;9;1\nloop;b;b;0;0\nfast;a;b;2;-1\n", "utf-8")
    flags = ["--columns", "id=Nr,source=Von,target=Nach,cost=Hin,reverse_cost=Zurück"]
    for amount, flow in [(3, {"edge": "fast", "from": "a", "to": "b", "amount": 3}),
                         (-3, {"edge": "slow", "from": "b", "to": "a", "amount": 3})]:
        request = {"supply": {"a": amount, "b": -amount}, "epsilon": 0}
        assert solve(path, request, *flags)["flows"] == [flow]


def test_undirected_opens_the_way_back(tmp_path):
    path = tmp_path / "arc.gr"
    path.write_text("a 0 1 5\n")
    assert solve(path, {"supply": [-1, 1]})["code"] == "infeasible"
    assert solve(path, {"supply": [-1, 1]}, "--undirected")["cost"] == 5


def test_coordinates_come_from_a_second_file(tmp_path):
    lanes, places = tmp_path / "lanes.csv", tmp_path / "places.csv.gz"
    lanes.write_text("from,to,cost\nMill,Quay,4\n")
    places.write_bytes(gzip.compress(b"name;lat;lon\nMill;47,1;9,5\nQuay;47,2;9,5\n"))
    request = {"supply": [{"lon": 9.5, "lat": 47.101, "amount": 2}], "demand": {"Quay": 2}}
    assert solve(lanes, request, "--coordinates", places)["cost"] == 8
    request["max_snap_m"] = 111  # the point is 111.2 m from the mill
    assert solve(lanes, request, "--coordinates", places)["code"] == "too_far"


def test_a_graph_may_come_through_a_pipe(tmp_path):
    request = tmp_path / "request.json"
    request.write_text('{"supply": {"a": 2, "b": -2}}')
    done = run("solve", "/dev/stdin", request, stdin="source,target,cost\na,b,3\n")
    assert json.loads(done.stdout)["cost"] == 6, done.stderr


def test_an_unused_limit_is_reported(serve, tmp_path):
    path = tmp_path / "lanes.csv"
    path.write_text("source,target,cost,max_trips\na,b,1,5\n")
    warning = 'the column "max_trips" is not used, but looks like a capacity'
    [served] = serve(path).get("/v1/graph").json["warnings"]
    assert served.startswith(warning)
    assert warning in run("solve", path, "-", stdin="{}").stderr


def test_capacities_are_dropped_only_when_asked(tmp_path):
    path = tmp_path / "flow.min"
    path.write_text("p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 4 3\n")
    assert solve(path, {"supply": [5, -5]}, "--ignore-capacities")["cost"] == 15


@pytest.mark.parametrize("content, flags, message", [
    ("source,target,cost\na,b,1\nb,c,much\n", [], 'line 3: the cost "much" is not a finite'),
    ("u;v;cost\na;b;1.234\n", [], 'line 2: "1.234" is ambiguous'),
    ("p sp 99999999999 1\n", [], "line 1: 99999999999 nodes are over the limit of 100000000"),
    ("1 2\n2 3\n", ["--max-nodes", 2], "line 2: 3 nodes are over the limit of 2 (max-nodes)"),
    ("1 2\n2 3\n", ["--max-edges", 1], "line 2: 2 edges are over the limit of 1 (max-edges)"),
    ("1 2\n" * 500, ["--max-graph-bytes", "1K"], "the content reaches 2000 bytes, over the limit"),
], ids=["cost", "ambiguous", "declared", "nodes", "edges", "bytes"])
def test_a_bad_file_gets_its_name_line_and_cause(tmp_path, content, flags, message):
    path = tmp_path / "network.gz"
    path.write_bytes(gzip.compress(content.encode()))
    assert f"network.gz: {message}" in refusal(path, *flags)
    served = run("serve", path, "--listen", "127.0.0.1:0", *flags)
    assert served.returncode == 1 and json.dumps(message)[1:-1] in served.stderr
