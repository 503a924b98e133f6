"""Every refusal of a request body, held to the OpenAPI document as well."""
import pytest

from square import NEAR_A


@pytest.mark.parametrize("body", [
    b"", b" ", b"{", b"{}x", b"{}\0", b'{"supply":{"a":1,}}', b"{'supply':{}}", b'{"supply":[1,]}',
    b'{"epsilon":NaN}', b'{"epsilon":Infinity}', b'{"epsilon":01}', b'{"epsilon":.5}',
    b'{"epsilon":1.}', b'{"epsilon":1e}', b'{"epsilon":-}', b'{"supply":{"a":1e999}}',
    b'{"supply":{"\xfc":1}}', b'{"supply":{"\\ud800":1}}', b'{"supply":{"a\\u0000":1}}',
    b'{"supply":{"a\n":1}}', b'{"supply":{"\\\xc3\xa9":1}}', b'{"typo":1,]', b"\xff\xfe{\0}",
    b'{"supply":{},"supply":{}}', b'{"supply":{"a":1,"\\u0061":2}}',
    b'{"supply":[{"node":"a","amount":1,"amount":2}]}', b"supply=1&demand=2",
])
def test_invalid_json(api, body):
    api.refusal("/v1/solve", body, 400, "invalid_json")


def test_a_syntax_error_gives_its_place(api):
    problem = api.refusal("/v1/solve", '{\n "supply": {"a": 1\n  "b": 2}}', 400, "invalid_json")
    assert (problem["line"], problem["column"]) == (3, 3)


@pytest.mark.parametrize("body, cause", [
    (b" \n", "empty"), (b'{"epsilon": 0,\n}', "trailing comma"), (b"// plan\n{}", "comments"),
    (b'{"supply": [0, -Infinity]}', "Infinity"), (b'{"supply": {"a": NaN}}', "NaN"),
    (b"{'epsilon': 0}", "single quotes"), (b"```json\n{}\n```", "Markdown"),
    ('{"supply": {"Zürich": 1}}'.encode("cp1252"), "UTF-8"),
    ('{"supply": {"Zu\u0308rich": 1}}'.encode(), "NFD"),
])
def test_the_usual_slips_are_named(api, body, cause):
    assert cause in api.post("/v1/solve", body).json["detail"]


@pytest.mark.parametrize("route, body, code, pointer", [
    ("solve", '{"supply":[],' + " " * 3000 + '"\\u0073upply":1}', "invalid_json", "/supply"),
    ("solve", '{"epsilon":0,"edges":[],"epsilon":2,"typo":1}', "invalid_json", "/epsilon"),
    ("solve", '{"epsilon":0,"typo":1,"epsilon":0}', "invalid_request", "/typo"),
    ("solve", '{"epsilon":2,"epsilon":0}', "invalid_request", "/epsilon"),
    ("route", '{"from":{"lon":1,"lat":2,"lon":1},"to":7}', "invalid_json", "/from/lon"),
], ids=["escaped", "first", "after a typo", "after a bad value", "nested"])
def test_a_repeated_key_is_refused_in_its_turn(api, route, body, code, pointer):
    assert api.refusal(f"/v1/{route}", body, 400, code)["pointer"] == pointer


@pytest.mark.parametrize("digits", ["-0", "-7", "9" * 18, "9" * 19, "1" + "0" * 400])
def test_an_integer_id_keeps_its_digits(api, digits):
    for body in (f'{{"from":{digits},"to":7}}', f'{{"from":{{"node":{digits}}},"to":7}}'):
        assert api.refusal("/v1/route", body, 422, "unknown_node")["nodes"] == [digits[:200]]


def test_only_what_is_kept_counts_as_parsed(tight):
    for value in ([0] * 100_000, "x" * 100_000):
        assert tight.refusal("/v1/solve", {"suply": value}, 400, "invalid_request")
    escaped = ",".join(['"\\u0031"'] * 300)
    table = tight.answer("/v1/distances", f'{{"from":[{escaped}],"to":[1]}}')["distances"]
    assert table == [[0]] * 300


def test_a_table_that_cannot_fit_is_not_computed(tight):
    request = {"from": [0] * 33, "to": [1199] * 33}
    problem = tight.refusal("/v1/distances", request, 413, "too_large")
    assert (problem["setting"], problem["value"]) == ("max-answer-bytes", 2 * 33 * 33)


@pytest.mark.parametrize("keys", [2, 100])
def test_a_repeated_key_among_many_nodes(tight, keys):
    body = '{"supply":{' + "".join(f'"{node}":0,' for node in range(keys)) + '"1":0}}'
    assert tight.refusal("/v1/solve", body, 400, "invalid_json")["pointer"] == "/supply/1"


@pytest.mark.parametrize("route, body, pointer", [
    ("solve", [], None),
    ("solve", {"suply": {}}, "/suply"),
    ("solve", {"a/b~": 1}, "/a~1b~0"),
    ("solve", {"supply": None}, "/supply"),
    ("solve", {"supply": {"a": "1"}}, "/supply/a"),
    ("solve", {"supply": {"a": True}}, "/supply/a"),
    ("solve", {"demand": {"a": -1e31}}, "/demand/a"),
    ("solve", {"supply": [1, -1]}, "/supply"),
    ("solve", {"supply": [0] * 9}, "/supply"),
    ("solve", {"supply": [0, None]}, "/supply/1"),
    ("solve", {"supply": [{"node": "a", "amount": 1}, 1]}, "/supply/1"),
    ("solve", {"supply": [{"node": "a", "amount": 1}] * 70 + [{"node": "a"}]}, "/supply/70/amount"),
    ("solve", {"supply": [0] * 5 + [1e31, 0, 0]}, "/supply/5"),
    ("solve", {"supply": [{"node": "a"}]}, "/supply/0/amount"),
    ("solve", {"supply": [{"amount": 1}]}, "/supply/0/node"),
    ("solve", {"supply": [{"node": 7.5, "amount": 1}]}, "/supply/0/node"),
    ("solve", {"supply": [{"node": "a", "amount": 1, "name": "x"}]}, "/supply/0/name"),
    ("solve", {"supply": [{"lon": 9.5, "amount": 1}]}, "/supply/0/lat"),
    ("solve", {"supply": [{"lon": 181, "lat": 0, "amount": 1}]}, "/supply/0/lon"),
    ("solve", {"supply": [{"lon": 39, "lat": 116, "amount": 1}]}, "/supply/0"),
    ("solve", {"supply": [{**NEAR_A, "node": "a", "amount": 1}]}, "/supply/0"),
    ("solve", {"epsilon": 1.5}, "/epsilon"),
    ("solve", {"epsilon": -0.1}, "/epsilon"),
    ("solve", {"include": "flows"}, "/include"),
    ("solve", {"include": ["flows", "flow"]}, "/include/1"),
    ("solve", {"include": ["flows"] * 1000}, "/include"),
    ("solve", {"balance": "Partial"}, "/balance"),
    ("solve", {"method": 1}, "/method"),
    ("solve", {"method": "mw", "oracle": "none"}, "/oracle"),
    ("solve", {"oracle": "mst"}, "/oracle"),
    ("solve", {"timeout_ms": 0}, "/timeout_ms"),
    ("solve", {"max_snap_m": -1}, "/max_snap_m"),
    ("solve", {"edges": {}}, "/edges"),
    ("solve", {"edges": [{"edge": "ab"}]}, "/edges/0"),
    ("solve", {"edges": [{"closed": True}]}, "/edges/0/edge"),
    ("solve", {"edges": [{"edge": "ab", "closed": 1}]}, "/edges/0/closed"),
    ("solve", {"edges": [{"edge": "ab", "cost": -1}]}, "/edges/0/cost"),
    ("solve", {"edges": [{"edge": "ab", "cost": 1, "closed": True}]}, "/edges/0"),
    ("estimate", {"demands": {}}, "/demands"),
    ("route", {"from": "a"}, "/to"),
    ("route", {"from": ["a"], "to": "b"}, "/from"),
    ("route", {"from": "a", "to": "b", "include": ["flows"]}, "/include/0"),
    ("distances", {"to": ["a"]}, "/from"),
    ("distances", {"from": "a"}, "/from"),
    ("assign", {"left": ["a"], "right": [None]}, "/right/0"),
    ("assign", {"left": [{**NEAR_A, "amount": 1}], "right": []}, "/left/0/amount"),
    ("batch", {}, "/requests"),
    ("batch", {"requests": {}}, "/requests"),
    ("batch", {"requests": [], "epsilon": 0}, "/epsilon"),
])
def test_invalid_request(api, route, body, pointer):
    assert api.refusal(f"/v1/{route}", body, 400, "invalid_request").get("pointer") == pointer


def test_unknown_ids(api):
    request = {"supply": {"a": 1, "07": 1}, "demand": [{"node": 2 ** 70, "amount": 2}]}
    problem = api.refusal("/v1/solve", request, 422, "unknown_node")
    assert (problem["nodes"], problem["pointer"]) == (["07", str(2 ** 70)], "/supply/07")
    problem = api.refusal("/v1/distances", {"from": ["é" * 999] * 150}, 422, "unknown_node")
    assert (len(problem["nodes"]), problem["count"], problem["pointer"]) == (100, 150, "/from/0")
    problem = api.refusal("/v1/solve", {"edges": [{"edge": "ba", "cost": 1}]}, 422, "unknown_edge")
    assert (problem["edges"], problem["pointer"]) == (["ba"], "/edges/0/edge")


@pytest.mark.parametrize("route, body, setting, limit", [
    ("solve", '{"include":' + "[" * 100_000, "max-json-depth", 5),
    ("batch", '{"requests":' + '[{"a":' * 100_000, "max-json-depth", 5),
    ("solve", {"supply": [0] * 1200}, "max-parsed-bytes", 6000),
    ("solve", {str(key): 0 for key in range(100)}, "max-parsed-bytes", 6000),
    ("assign", {"left": [0] * 2000, "right": []}, "max-parsed-bytes", 6000),
    ("batch", {"requests": [{}] * 3}, "max-batch", 2),
    ("distances", {"from": [0]}, "max-table-cells", 1199),
    ("solve", {"include": ["potentials"]}, "max-answer-bytes", 2000),
    ("solve", {"supply": {"899": -60, **{str(node): 1 for node in range(60)}},
               "include": ["shipments"]}, "max-answer-bytes", 2000),
    ("batch", {"requests": [{"supply": {"0": 1, "29": -1}}] * 2}, "max-answer-bytes", 2000),
], ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "")
def test_limits(tight, route, body, setting, limit):
    problem = tight.refusal(f"/v1/{route}", body, 413, "too_large")
    assert (problem["setting"], problem["limit"]) == (setting, limit) and problem["value"] > limit
    assert tight.solve(supply={"0": 1, "1": -1})["cost"] == 1
