"""The routes besides /v1/solve, held to the OpenAPI document as well."""
import jsonschema
import pytest

from contract import Client
from square import A_TO_D, NEAR_A, NEAR_D, NODES


def test_route(api):
    route = api.answer("/v1/route", {"from": NEAR_A, "to": 7})
    assert (route["cost"], route["path"], route["edges"]) == (7, list("abd7"), ["ab", "bd", "d7"])
    assert api.answer("/v1/route", {"from": "a", "to": {"node": "a"}})["path"] == ["a"]
    assert api.refusal("/v1/route", {"from": 7, "to": "a"}, 422, "infeasible")["nodes"] == ["7"]


@pytest.mark.parametrize("body, table", [
    ({"from": ["a", 7], "to": [NEAR_D, "x", "a"]}, [[2, None, 0], [None, None, None]]),
    ({"from": ["a"]}, [[0, 1, 2, 2, 7, 0.25, None, None]]),
    ({"from": ["a"], "to": []}, [[]]),
    ({"from": []}, []),
])
def test_distances(api, body, table):
    assert api.answer("/v1/distances", body)["distances"] == table


def test_assign(api):
    lists = {"left": ["x", NEAR_A, "b", "b"], "right": [7, "b", "c", "c"]}
    answer = api.answer("/v1/assign", lists)
    assert [(p["left"], p["right"], p["cost"]) for p in answer["pairs"]] == [
        ("a", "c", 2), ("b", "b", 0), ("b", "c", 3)]
    assert (answer["cost"], answer["unmatched"]) == (5, ["x", "7"])


def test_estimate(api):
    estimate = api.answer("/v1/estimate", A_TO_D)
    assert 0 < estimate["lower_bound"] <= 4 <= estimate["upper_bound"] and "flows" not in estimate
    full = api.answer("/v1/estimate", {**A_TO_D, "include": ["potentials", "shipments", "trace"]})
    assert sum(shipment["cost"] for shipment in full["shipments"]) == full["upper_bound"]
    assert 2 * (full["potentials"]["a"] - full["potentials"]["d"]) == pytest.approx(
        full["lower_bound"])


def test_batch(api):
    requests = [A_TO_D, {"supply": {"q": 1}}, 5, {"supply": {"x": 1, "y": -1}}]
    results = api.answer("/v1/batch", {"requests": requests})["results"]
    assert [result.get("code") or result["cost"] for result in results] == [
        4, "unknown_node", "invalid_request", 4]
    assert api.answer("/v1/batch", {"requests": []}) == {"results": []}


def test_graph(api):
    graph = api.get("/v1/graph").json
    assert [graph[key] for key in ("nodes", "edges", "components", "strong_components")] == [
        8, 7, 2, 3]
    assert (graph["symmetric"], graph["coordinates"]) == (False, "geographic")


def test_node_pages(api):
    nodes, offset = [], 0
    while offset is not None:
        page = api.get(f"/v1/graph/nodes?limit=3&offset={offset}").json
        nodes, offset = nodes + page["nodes"], page["next_offset"]
    assert nodes == NODES == api.get("/v1/graph/nodes").json["nodes"]
    assert api.get("/v1/graph/nodes?offset=99").json["nodes"] == []
    for query in ("limit=0", "limit=", "offset=-1", "offset=1x", "page=2", "limit=" + "9" * 30):
        assert api.get(f"/v1/graph/nodes?{query}").json["code"] == "invalid_request"


def test_the_document_and_its_examples():
    with Client("--workers", 1) as client:
        document = client.get("/openapi.json").json
        assert document["info"]["version"] == client.get("/v1/graph").json["version"]
        for schema in document["components"]["schemas"].values():
            jsonschema.Draft202012Validator.check_schema(schema)
        for path, operations in document["paths"].items():
            if "get" in operations:
                assert client.get(path).status == 200
                continue
            body = next(iter(operations["post"]["requestBody"]["content"].values()))
            client.answer(path, client.follow(body["schema"])["examples"][0])
