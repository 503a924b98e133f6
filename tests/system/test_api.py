"""The fields of a solve request, held to the OpenAPI document as well."""
import json
import math
from pathlib import Path

import pytest

import answers
from contract import Client
from harness import run
from square import A_TO_D, NEAR_A, NEAR_D, ODD, without_time

SMALL_CASES = json.loads((Path(__file__).parent / "data" / "small-cases.json").read_text())


@pytest.mark.parametrize("case", SMALL_CASES, ids=lambda case: case["name"])
def test_small_case(tmp_path, case):
    (tmp_path / "graph.csv").write_text(case["graph_csv"])
    graph = answers.Graph.from_csv(case["graph_csv"])
    with Client(tmp_path / "graph.csv", "--workers", 1) as client:
        for method in ("auto", "boost", "simplex"):
            request = {**case["request"], "epsilon": 0, "method": method,
                       "include": ["flows", "potentials", "shipments"]}
            answer = client.post("/v1/solve", request).json
            answers.check(graph, request, answer, case.get("code") or answer.get("cost", -1))
            assert answer.get("cost") == pytest.approx(case.get("cost"), rel=1e-6)


# ---- Amounts ----

def test_default_answer(api):
    answer = api.solve(A_TO_D)
    assert set(answer) == {"status", "cost", "lower_bound", "gap", "residue", "flows", "graph",
                           "stats"}
    assert (answer["status"], answer["cost"], answer["lower_bound"]) == ("optimal", 4, 4)
    assert sorted(answer["flows"], key=lambda flow: flow["edge"]) == [
        {"edge": "ab", "from": "a", "to": "b", "amount": 2},
        {"edge": "bd", "from": "b", "to": "d", "amount": 2}]
    assert answer["graph"] == api.get("/v1/graph").json["graph"]


@pytest.mark.parametrize("body", [
    {"supply": {"a": 2}, "demand": {"7": 2}},
    {"supply": {"a": 2, "7": -2}},
    {"demand": {"a": -2, "7": 2}, "supply": []},
    {"supply": [2, 0, 0, 0, 0, 0, 0, 0], "demand": [0, 0, 0, 0, 2.0, 0, 0, 0]},
    {"supply": [{"node": "a", "amount": 0.5}, {"amount": 1.5, "node": "a"}],
     "demand": [{"node": 7, "amount": 2}]},
    {"supply": {"a": 3, "b": 5}, "demand": {"a": 1, "b": 5, "7": 2}},
    '{"\\u0073upply":{"\\u0061":20e-1},\r\n\t"demand" : {"7":0.02E+2} }\n',
])
def test_forms_of_amounts(api, body):
    assert api.solve(body)["cost"] == 14


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
@pytest.mark.parametrize("escaped", [False, True])
def test_encodings(api, encoding, escaped):
    request = {"supply": {ODD: 1}, "demand": {"a": 1}}
    body = json.dumps(request, ensure_ascii=escaped).encode(encoding)
    answer = api.post("/v1/solve", body, {"Content-Type": "text/plain"}).json
    assert answer["flows"] == [{"edge": "odd", "from": ODD, "to": "a", "amount": 1}]
    batch = json.dumps({"requests": [request, A_TO_D]}, ensure_ascii=escaped).encode(encoding)
    assert [result["cost"] for result in api.answer("/v1/batch", batch)["results"]] == [0.5, 4]


def test_nothing_to_move(api):
    answer = api.solve({})
    assert [answer[key] for key in ("status", "cost", "gap", "flows")] == ["optimal", 0, 0, []]


@pytest.mark.parametrize("amount", [0.1, 1 / 3, 1e-7, 2.5e-200, 123456789.12345679, 2 ** 53, 1e30])
def test_amounts_come_back_exactly(api, amount):
    assert api.solve(supply={"a": amount}, demand={"b": amount})["flows"][0]["amount"] == amount


def test_residue(api):
    answer = api.solve(supply={"a": 1.5 + 1e-6}, demand={"b": 1.5})
    assert answer["residue"] == pytest.approx(1e-6) and answer["cost"] == pytest.approx(1.5, 1e-12)


@pytest.mark.parametrize("supply, demand", [(10_000_001, 10_000_000), (1.5, 1.50001), (0, 3)])
def test_unbalanced(api, supply, demand):
    problem = api.refusal("/v1/solve", {"supply": {"a": supply}, "demand": {"b": demand}}, 422,
                          "unbalanced")
    assert (problem["supply_total"], problem["demand_total"]) == (supply, demand)
    assert "partial" in problem["detail"]


def test_an_island_without_supply(api):
    request = {"supply": {"a": 1.0000001}, "demand": {"b": 1, "x": 1e-7}}
    assert "connected part" in api.refusal("/v1/solve", request, 422, "unbalanced")["detail"]


def test_a_trifle_that_cannot_move_is_residue(api):
    answer = api.solve(supply={"a": 1, "7": 1e-10}, demand={"b": 1 + 1e-10})
    assert (answer["cost"], answer["residue"]) == pytest.approx((1, 2e-10), 1e-5)


def test_infeasible(api):
    request = {"supply": {"7": 3, "a": 1}, "demand": {"b": 4}}
    problem = api.refusal("/v1/solve", request, 422, "infeasible")
    assert (problem["nodes"], problem["amounts"], problem["surplus"]) == (["7"], {"7": 3}, 3)


def test_partial(api):
    answer = api.solve(supply={"a": 5, "7": 1, "x": 1}, demand={"b": 2, "y": 3}, balance="partial")
    assert answer["cost"] == 6
    assert (answer["unused_supply"], answer["unmet_demand"]) == ({"a": 3, "7": 1}, {"y": 2})


def test_normalize(api):
    assert api.solve(supply={"a": 8}, demand={"b": 1, "d": 3}, balance="normalize")["cost"] == 1.75
    api.refusal("/v1/solve", {"supply": {"a": 8}, "balance": "normalize"}, 422, "unbalanced")


# ---- Options ----

@pytest.mark.parametrize("part", ["flows", "potentials", "shipments", "geometry", "trace"])
def test_include_gives_just_what_is_asked(api, part):
    bare = api.solve({**A_TO_D, "include": []})
    assert set(api.solve({**A_TO_D, "include": [part, part]})) - set(bare) == {part}


@pytest.mark.parametrize("include", [
    "[" + " " * 4100 + '"potentials"]', json.dumps(["potentials"] * 512, indent=8)],
    ids=["spaces", "repeats"])
def test_include_may_be_long(api, include):
    assert "potentials" in api.solve('{"include":' + include + "}")


def test_white_space_may_be_anywhere(api):
    request = {"supply": [{"node": "a", "amount": 1}, {"node": "a", "amount": 1}],
               "demand": {"d": 2}, "include": ["flows", "trace"], "method": "simplex",
               "edges": [{"edge": "ab", "closed": True}], "epsilon": 0}
    wide = json.dumps(request, indent=" " * 5000, separators=("\n" * 5000 + ",", "\t" * 5000 + ":"))
    assert without_time(api.solve(wide)) == without_time(api.solve(request))


def test_the_text_of_an_answer(api):
    request = {"supply": {"a": 0.1}, "demand": {"b": 0.1}}
    assert api.post("/v1/solve", request).body.startswith(
        b'{"status":"optimal","cost":0.1,"lower_bound":0.')
    assert api.post("/v1/solve", {**A_TO_D, "include": []}).body.startswith(
        b'{"status":"optimal","cost":4,"lower_bound":4,"gap":0,"residue":0,"graph":"')
    request = {**A_TO_D, "include": ["geometry", "shipments", "trace", "potentials", "flows"]}
    assert list(api.solve(request))[4:] == [
        "residue", "flows", "potentials", "trace", "shipments", "geometry", "graph", "stats"]


def test_shipments(api):
    answer = api.solve(supply={"a": 2, "b": 1}, demand={"7": 3}, include=["shipments"])
    assert sorted(answer["shipments"], key=lambda shipment: shipment["from"]) == [
        {"from": "a", "to": "7", "amount": 2, "cost": 14, "path": ["a", "b", "d", "7"]},
        {"from": "b", "to": "7", "amount": 1, "cost": 6, "path": ["b", "d", "7"]}]


def test_geometry(api):
    answer = api.solve(supply={"b": 2, "x": 1}, demand={"a": 2, "y": 1}, include=["geometry"])
    features = {f["properties"]["edge"]: f for f in answer["geometry"]["features"]}
    assert features["ab"]["geometry"]["coordinates"] == [[9.51, 47.1], [9.5, 47.1]]
    assert features["xy"]["geometry"] is None and features["xy"]["properties"]["cost"] == 4


def test_geometry_follows_bends_both_ways(tmp_path):
    bend = [[9.5, 47.1], [9.501, 47.102], [9.503, 47.101], [9.504, 47.103]]
    nodes = "".join(f'<node id="{i + 1}" lon="{x}" lat="{y}"/>' for i, (x, y) in enumerate(bend))
    way = "".join(f'<nd ref="{i + 1}"/>' for i in range(4)) + '<tag k="highway" v="residential"/>'
    (tmp_path / "bend.osm").write_text(f'<osm version="0.6">{nodes}<way id="1">{way}</way></osm>')
    with Client(tmp_path / "bend.osm", "--workers", 1) as client:
        for start, end, line in ((1, 4, bend), (4, 1, bend[::-1])):
            plan = client.solve(supply={str(start): 1, str(end): -1}, include=["geometry"])
            route = client.answer("/v1/route", {"from": start, "to": end, "include": ["geometry"]})
            assert plan["geometry"] == route["geometry"]
            assert "OpenStreetMap" in plan["geometry"]["attribution"]
            assert plan["geometry"]["features"][0]["geometry"]["coordinates"] == [
                pytest.approx(point, abs=1e-7) for point in line]


def test_trace_encloses_the_optimum():
    request = {"supply": [(i * 37) % 11 - 5 for i in range(440)], "method": "boost"}
    with Client("grid:20x22", "--workers", 1) as client:
        best = client.solve({**request, "epsilon": 0, "include": []})["cost"]
        trace = client.solve({**request, "include": ["trace"]})["trace"]
    assert trace and [point["round"] for point in trace] == sorted(p["round"] for p in trace)
    assert all(p["lower_bound"] <= best <= (p["cost"] or math.inf) for p in trace)


@pytest.mark.parametrize("edges, cost", [
    ([{"edge": "bd", "closed": True}], 10),
    ([{"edge": "bd", "closed": False}], 4),
    ([{"edge": "bd", "cost": 2.5}], 7),
    ([{"edge": "bd", "closed": True}, {"edge": "bd", "cost": 0}], 2),
    ([{"edge": 4, "cost": 0}, {"edge": "ac", "cost": 0.5, "closed": False}], 1),
    ([], 4),
])
def test_edge_changes_touch_one_request(api, edges, cost):
    assert api.solve({**A_TO_D, "edges": edges})["cost"] == cost
    assert api.solve(A_TO_D)["cost"] == 4


def test_a_new_cost_opens_no_closed_direction(api):
    request = {"supply": {"7": 1, "d": -1}, "edges": [{"edge": "d7", "cost": 1}]}
    api.refusal("/v1/solve", request, 422, "infeasible")


def test_mw_refuses_one_way_edges(api):
    problem = api.refusal("/v1/solve", {**A_TO_D, "method": "mw"}, 400, "invalid_request")
    assert problem["pointer"] == "/method" and "both ways" in problem["detail"]


def test_timeout_keeps_its_shipments():
    request = {"supply": [(i * 37) % 11 - 5 for i in range(440)], "method": "mw", "oracle": "mst",
               "epsilon": 0, "timeout_ms": 300, "include": ["shipments"]}
    with Client("grid:20x22", "--workers", 1) as client:
        answer = client.solve(request)
    assert answer["status"] == "timeout" and answer["stats"]["oracle"] == "mst"
    assert sum(shipment["cost"] for shipment in answer["shipments"]) == answer["cost"]


def test_shipments_that_miss_the_deadline_are_left_out():
    """The plan is found at once, but its paths would hold 450 million nodes."""
    request = {"supply": [29_999] + [-1] * 29_999, "include": ["shipments"], "timeout_ms": 500}
    with Client("grid:30000x1", "--workers", 1, "--max-answer-bytes", "8G") as client:
        answer = client.solve(json.dumps(request))
    assert (answer["status"], answer["omitted"]) == ("timeout", ["shipments"])
    assert answer["cost"] == 30_000 * 29_999 // 2 and "shipments" not in answer


def test_a_timeout_anywhere_interrupts_reading(api):
    """Read to its end, the first list would be refused for its length."""
    zeros = "[" + "0," * 2_000_000 + "0]"
    body = f'{{"supply": {zeros}, "timeout_ms" : 1, "demand": {zeros}}}'
    assert api.refusal("/v1/solve", body, 504, "timeout")["limit"] == 1


def test_the_command_gives_the_same_answer(api, lanes):
    request = {**A_TO_D, "include": ["flows", "potentials", "shipments", "geometry"]}
    done = run("solve", lanes, "-", "--coordinates", lanes.with_name("places.csv"),
               stdin=json.dumps(request))
    assert without_time(json.loads(done.stdout)) == without_time(api.solve(request))


# ---- Coordinates ----

def test_snapping(api):
    answer = api.solve(supply=[{"node": "b", "amount": 1}, {**NEAR_A, "amount": 2}],
                       demand=[{**NEAR_D, "amount": 3}])
    assert answer["cost"] == 5
    assert answer["snapped"] == [
        {"pointer": "/supply/1", **NEAR_A, "node": "a", "distance_m": pytest.approx(100, abs=0.5)},
        {"pointer": "/demand/0", **NEAR_D, "node": "d", "distance_m": pytest.approx(0, abs=0.1)}]


def test_too_far(api):
    request = {"supply": [{**NEAR_A, "amount": 0}], "max_snap_m": 99}
    problem = api.refusal("/v1/solve", request, 422, "too_far")
    assert (problem["pointer"], problem["limit"], problem["nodes"]) == ("/supply/0", 99, ["a"])
    assert not problem["swapped"] and problem["distance_m"] == pytest.approx(100, abs=0.5)
    request = {"from": "a", "to": {"lon": 47.1, "lat": 9.5}}
    problem = api.refusal("/v1/route", request, 422, "too_far")
    assert problem["swapped"] and "swapped" in problem["detail"] and problem["pointer"] == "/to"


def test_a_graph_without_coordinates_says_so(tmp_path):
    (tmp_path / "bare.csv").write_text("source,target,cost\na,d,1\n")
    with Client(tmp_path / "bare.csv", "--workers", 1) as client:
        for request in ({"supply": [{**NEAR_A, "amount": 0}]}, {"include": ["geometry"]}):
            problem = client.refusal("/v1/solve", request, 400, "invalid_request")
            assert "--coordinates" in problem["detail"]
        assert client.get("/v1/graph/map").json["positions"] is None
