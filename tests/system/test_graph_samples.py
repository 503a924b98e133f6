"""Every graph in ../shared/data loads, with the counts that another reader finds in it."""
import gzip
import json
import lzma

import networkx as nx
import pytest
import scipy.io

from harness import run

pytestmark = pytest.mark.large
NO_FACTOR = ["--factor-bytes", 1]  # the index is not what is tested here, and this one is quickest


def rows_of(path, comment):
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return (line.split() for line in content.splitlines() if not line.startswith(comment))


def count_pairs(pairs):
    nodes, edges = set(), 0
    for pair in pairs:
        nodes.update(pair)
        edges += 1
    return len(nodes), edges


def count_dimacs(path):
    return count_pairs(row[1:3] for row in rows_of(path, (b"c", b"p", b"n")) if row)


def count_bremen(path):
    """Without a p line, the numbers that no arc has are nodes too."""
    ends = [int(end) for row in rows_of(path, b"c") for end in row[1:3]]
    return max(ends) + 1, len(ends) // 2


def count_edge_list(path):
    return count_pairs(rows_of(path, (b"#", b"p")))


def count_metis(path):
    header, *rows = rows_of(path, b"%")
    node_weights, edge_weights = divmod(int(header[2]) if header[2:] else 0, 10)
    rows = [row[node_weights::1 + edge_weights] for row in rows if row]
    return len(rows), sum(map(len, rows)) // 2


def count_matrix(path):
    matrix = scipy.io.mmread(path)
    symmetric = scipy.io.mminfo(path)[5] == "symmetric"
    return matrix.shape[0], (matrix.row >= matrix.col).sum() if symmetric else matrix.nnz


def count_graphml(path):
    graph = nx.read_graphml(path)
    return len(graph), graph.size()


def counts_served(server):
    about = server.get("/v1/graph").json
    return about["nodes"], about["edges"]


@pytest.mark.parametrize("name, count, flags", [
    ("road/rome99.gr", count_dimacs, []),
    ("road/bremen_time.gr.gz", count_bremen, []),
    ("other/p2p-Gnutella31.txt.gz", count_edge_list, []),
    ("other/wing.graph.gz", count_metis, []),
    ("formats/karate.graph", count_metis, []),
    ("formats/lesmis.graph", count_metis, []),
    ("formats/tiny_03.graph", count_metis, []),
    ("formats/Ragusa16.mtx", count_matrix, []),
    ("formats/chesapeake.mtx", count_matrix, []),
    ("formats/network.graphml", count_graphml, []),
    ("formats/grid_5x5.min", count_dimacs, []),
    ("formats/netgen_8_08a.min", count_dimacs, []),
])
def test_counts(shared, serve, name, count, flags):
    path = shared / "data" / name
    assert counts_served(serve(path, *flags, *NO_FACTOR)) == count(path)


def test_new_york_with_its_coordinates(shared, serve):
    arcs, positions = (shared / f"data/road/USA-road-d.NY.{kind}.gz" for kind in ("gr", "co"))
    server = serve(arcs, "--coordinates", positions, *NO_FACTOR)
    assert counts_served(server) == count_dimacs(arcs) == (264346, 733846)
    _, node, x, y = next(row for row in rows_of(positions, b"c") if row[:2] == [b"v", b"1000"])
    point = {"lon": int(x) / 1e6, "lat": int(y) / 1e6, "amount": 1}
    answer = server.post("/v1/solve", {"supply": [point], "demand": {node.decode(): 1}}).json
    assert (answer["cost"], answer["flows"]) == (0, [])


def test_florida(shared, serve, tmp_path):
    path = tmp_path / "FLA.pace"
    path.write_bytes(lzma.decompress((shared / "data/road/FLA.pace.xz").read_bytes()))
    assert counts_served(serve(path, *NO_FACTOR)) == count_edge_list(path)


def test_loose_capacities_give_the_known_optimum(shared):
    request = json.dumps({"supply": {"1": 1000, "25": -1000}, "epsilon": 0})
    loose = run("solve", shared / "data/formats/grid_5x5.min", "-", stdin=request)
    assert json.loads(loose.stdout)["cost"] == 27000


def test_an_osmnx_export_keeps_its_lengths(shared, serve):
    path = shared / "data/formats/network.graphml"
    graph, server = nx.read_graphml(path, force_multigraph=True), serve(path)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = float(edge["length"])
    table = server.post("/v1/distances", {"from": list(graph)}).json["distances"]
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph))
    assert table == [pytest.approx([lengths[u].get(v) for v in graph]) for u in graph]
    assert "OpenStreetMap contributors" in server.get("/v1/graph").json["attribution"]
