"""Answers as CSV."""
import csv
import io
import json

import pytest

from contract import Client
from square import A_TO_D, NODES, ODD

CSV = {"Accept": "text/csv"}


def table(client, path, body):
    response = client.post(path, body, CSV)
    assert response.headers["Content-Type"] == "text/csv; charset=utf-8", response.body
    assert response.body.endswith(b"\r\n")
    text = io.StringIO(response.body.decode("utf-8-sig"), newline="")
    return list(csv.reader(text, strict=True)), json.loads(response.headers["X-Summary"])


def test_a_plan_with_its_leftovers(api):
    body = {"supply": {"a": 2.5, "x": 4}, "demand": {"7": 3}, "balance": "partial", "include": []}
    rows, summary = table(api, "/v1/solve", body)
    assert rows == [["from", "to", "amount", "cost", "kind", "via"],
                    ["a", "7", "2.5", "17.5", "shipment", "b > d"],
                    ["x", "", "4", "0", "unused_supply", ""],
                    ["", "7", "0.5", "0", "unmet_demand", ""]]
    assert summary == {"status": "optimal", "cost": 17.5, "lower_bound": 17.5, "gap": 0,
                       "supply_total": 6.5, "demand_total": 3, "unused_total": 4,
                       "unmet_total": 0.5, "graph": api.get("/v1/graph").json["graph"]}


def test_a_long_path_is_shortened():
    with Client("grid:30x1", "--workers", 1) as line:
        rows, _ = table(line, "/v1/solve", {"supply": [1] + [0] * 28 + [-1]})
    assert rows[1][-1] == "1 > 2 > 3 > 4 > 5 > 6 > ... > 24 > 25 > 26 > 27 > 28"


@pytest.mark.parametrize("label, cell", [
    ("=2+3", "'=2+3"), ("+44 20", "'+44 20"), ("-a", "'-a"), ("@x", "'@x"), ("-2+3", "'-2+3"),
    ("\t=1", "'\t=1"), (' =A1&","', "' =A1&\",\""), ("\uff1d1", "'\uff1d1"), ("-", "'-"),
    ("-5.5", "-5.5"), ("a=b", "a=b"), ("two\r\nlines;", "two\r\nlines;"), (ODD, ODD)])
def test_names_stay_text(api, label, cell):
    body = {**A_TO_D, "supply": [{"node": "a", "amount": 2, "id": label}]}
    rows, _ = table(api, "/v1/solve", body)
    assert rows[0][5:7] == ["from_id", "to_id"] and rows[1][5:] == [cell, "", "b"]
    assert api.post("/v1/solve", body, CSV).body.startswith(b"\xef\xbb\xbf") != label.isascii()


def test_node_ids_stay_text(tmp_path):
    (tmp_path / "g.csv").write_text("from,to,cost\n=1,@2,1\n@2,+3,1\n")
    with Client(tmp_path / "g.csv", "--workers", 1) as client:
        rows, _ = table(client, "/v1/solve", {"supply": {"=1": 1, "+3": -1}})
    assert rows[1] == ["'=1", "'+3", "1", "2", "shipment", "'@2"]


def test_distances(api):
    body = {"from": ["a", {"node": "7", "id": "end"}], "to": ["d", "7"]}
    rows, _ = table(api, "/v1/distances", body)
    assert rows == [["", "d", "7"], ["a", "2", "7"], ["end", "", "0"]]
    assert table(api, "/v1/distances", {"from": []})[0] == [["", *NODES]]


def test_an_assignment(api):
    rows, summary = table(api, "/v1/assign", {"left": ["a", "x"], "right": ["c", "b"]})
    assert rows == [["left", "right", "cost"], ["a", "b", "1"], ["x", "", "0"], ["", "c", "0"]]
    assert summary["cost"] == 1
    rows, _ = table(api, "/v1/assign", {"left": ["a"], "right": [{"node": "b", "id": "job"}]})
    assert rows == [["left", "right", "cost", "left_id", "right_id"], ["a", "b", "1", "", "job"]]


@pytest.mark.parametrize("accept, media", [
    ("TEXT/CSV; charset=utf-8", "text/csv"), ("*/*, text/csv", "text/csv"),
    ("text/csv,application/json", "text/csv"), ("application/json;q=0.5, text/csv", "text/csv"),
    ("application/json, text/csv", "application/json"), ("text/csv;q=0", "application/json"),
    ("text/csv; q=0.1, */*", "application/json"), ("text/csvx", "application/json"),
    ("*/*", "application/json"), (";,;q=", "application/json")])
def test_the_header_chooses(api, accept, media):
    assert api.post("/v1/solve", A_TO_D, {"Accept": accept}).headers.get_content_type() == media


def test_the_rest_stays_json(api):
    assert api.post("/v1/solve", {"supply": {"a": 1}}, CSV).json["code"] == "unbalanced"
    assert api.post("/v1/batch", {"requests": [A_TO_D]}, CSV).json["results"][0]["cost"] == 4
    assert api.post("/v1/estimate", A_TO_D, CSV).json["upper_bound"] >= 4


def test_a_table_keeps_to_the_answers_limit(tight):
    assert tight.post("/v1/distances", {"from": [0], "to": [*range(400)]}, CSV).status == 413
