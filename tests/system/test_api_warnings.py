"""What rests on a guess about the input says so."""
import json
import random

import pytest

from contract import Client
from harness import run

BACKHAUL = "origin,destination,cost\nMill,North,2\nMill,South,20\nFarm,North,3\nFarm,South,4\n"
TWINS = "from,to,cost\nMill,DC 1,1\ndc 1,Shop,1\nMill,Shop,50\n"
ALONG, AGAINST = ("Farm", "South"), ("South", "Farm")


def codes(answer):
    return [warning["code"] for warning in answer.get("warnings", [])]


@pytest.fixture(scope="module")
def backhaul(tmp_path_factory):
    path = tmp_path_factory.mktemp("backhaul") / "lanes.csv"
    path.write_text(BACKHAUL)
    with Client(path, "--workers", 1) as client:
        client.graph = path
        yield client


@pytest.mark.parametrize("route, body", [
    ("solve", lambda a, b: {"supply": {a: 1, b: -1}}),
    ("solve", lambda a, b: {"supply": {a: 1, b: -1}, "include": []}),
    ("estimate", lambda a, b: {"supply": {a: 1, b: -1}}),
    ("route", lambda a, b: {"from": a, "to": b}),
    ("distances", lambda a, b: {"from": [a], "to": [a, b]}),
    ("assign", lambda a, b: {"left": [a], "right": [b]})])
def test_a_row_used_backwards(backhaul, route, body):
    assert "warnings" not in backhaul.answer(f"/v1/{route}", body(*ALONG))
    [warning] = backhaul.answer(f"/v1/{route}", body(*AGAINST))["warnings"]
    assert warning["code"] == "direction_assumed"
    assert '("Farm" to "South")' in warning["detail"] and "--directed" in warning["detail"]


@pytest.mark.parametrize("more", [{}, {"nodes": [{"node": "0", "capacity": 99}]}])
def test_the_warning_does_not_depend_on_the_flows_being_listed(tmp_path, more):
    chance = random.Random(1)
    (tmp_path / "g.csv").write_text("u,v,cost\n" + "".join(
        f"{v},{v + step},{chance.uniform(1, 2)}\n"
        for v in range(900) for step in (1, 30) if step > 1 or v % 30 < 29))
    seen = set()
    with Client(tmp_path / "g.csv", "--workers", 1) as client:
        for _ in range(40):
            ends = sorted(map(str, chance.sample(range(900), 4)), key=int)
            body = {"supply": dict(zip(ends, [1, 2, -2, -1])), "epsilon": 0, **more}
            listed, bare = client.solve(body), client.solve({**body, "include": []})
            assert codes(bare) == codes(listed) and bare["cost"] == pytest.approx(listed["cost"])
            seen.add(len(codes(bare)))
    assert seen == {0, 1}


def test_a_table_too_large_to_trace(backhaul):
    answer = backhaul.answer("/v1/distances", {"from": ["Farm"] * 33, "to": ["South"]})
    assert "may use an edge" in answer["warnings"][0]["detail"]


def test_a_table_has_them_in_a_header(backhaul):
    body = {"supply": {"South": 1, "Farm": -1}}
    response = backhaul.post("/v1/solve", body, {"Accept": "text/csv"})
    assert codes(json.loads(response.headers["X-Summary"])) == ["direction_assumed"]


@pytest.mark.parametrize("letter, details", [("\u00e9", 2), ("\x01", 1)])
def test_the_header_stays_short_and_plain(tmp_path, letter, details):
    a, b = "a\x7f" + letter * 300, "b" + letter * 300
    (tmp_path / "g.csv").write_text(f"id,from,to,cost\n{a},{a},{b},1\nx,DC 1,dc 1,1\n")
    with Client(tmp_path / "g.csv", "--workers", 1) as client:
        body = {"supply": {b: 1, a: -1}}
        header = client.post("/v1/solve", body, {"Accept": "text/csv"}).headers["X-Summary"]
    assert len(header) <= 3000 and header.isascii() and header.isprintable()
    assert codes(json.loads(header)) == ["similar_ids", "direction_assumed"]
    assert header.count('"detail"') == details


@pytest.mark.parametrize("flags, warned", [([], 1), (["--undirected"], 0)])
def test_the_command_shows_them(backhaul, flags, warned):
    done = run("solve", backhaul.graph, "-", *flags, stdin='{"supply": {"South": 1, "Farm": -1}}')
    assert len(codes(json.loads(done.stdout))) == done.stderr.count("warning: ") == warned


@pytest.mark.parametrize("flags, cost, warned", [
    ([], 50, ["similar_ids"]), (["--fold-ids"], 2, []), (["--exact-ids"], 50, [])])
def test_similar_ids(tmp_path, flags, cost, warned):
    (tmp_path / "g.csv").write_text(TWINS)
    done = run("solve", tmp_path / "g.csv", "-", "--directed", *flags,
               stdin='{"supply": {"Mill": 1, "Shop": -1}}')
    answer = json.loads(done.stdout)
    assert (answer["cost"], codes(answer)) == (cost, warned)
    assert not warned or done.stderr.count("dc 1") == 1


def test_a_refusal_has_them_too(tmp_path):
    (tmp_path / "g.csv").write_text(TWINS)
    with Client(tmp_path / "g.csv", "--directed", "--workers", 1) as client:
        problem = client.post("/v1/solve", {"supply": {"DC 1": 1, "Shop": -1}}).json
    assert (problem["code"], codes(problem)) == ("infeasible", ["similar_ids"])


def test_a_sheets_doubts_reach_the_answer(backhaul, tmp_path):
    (tmp_path / "net.csv").write_text("node,amount\nFarm,1\nMill,NA\nSouth,-1\n")
    done = run("solve", backhaul.graph, "--amounts", tmp_path / "net.csv")
    assert codes(json.loads(done.stdout)) == ["rows_skipped"] and "net.csv" in done.stderr


def test_the_nearest_id_is_suggested(backhaul):
    problem = backhaul.refusal("/v1/route", {"from": "Farm", "to": "south"}, 422, "unknown_node")
    assert problem["suggestion"] == "South" and 'Did you mean "South"?' in problem["detail"]
    assert "suggestion" not in backhaul.post("/v1/route", {"from": "Farm", "to": "Atlantis"}).json


def test_how_the_graph_was_read(backhaul):
    read_as = backhaul.get("/v1/graph").json["read_as"]
    assert read_as["format"] == "csv"
    assert read_as["columns"] == {"source": "origin", "target": "destination", "cost": "cost"}
