"""POST /v1/sheet. The reader's own rules are tested in tests/unit/test_graph_sheet.c."""
import csv
import io
from urllib.parse import urlencode

import pytest

from square import ODD


def test_a_sheet_becomes_entries_that_solve(api):
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows([
        ("Label", "Site", "Stock", "Orders"), ("", ODD, 2.5, ""), (), ("</b>\n=1", "d", "", 2.5)])
    for encoding in ("utf-8", "utf-16"):
        sheet = api.answer("/v1/sheet", text.getvalue().encode(encoding))
        assert sheet == {"supply": [{"node": ODD, "amount": 2.5}],
                         "demand": [{"node": "d", "amount": 2.5, "id": "</b>\n=1"}],
                         "lines": {"supply": [2], "demand": [5]}}
    assert api.solve(supply=sheet["supply"], demand=sheet["demand"])["cost"] == 2.5 * 2.5


def test_parameters_choose_the_side_and_the_columns(api):
    text = "lat,lon,stock,capacity,Preis €,penalty\n47.1,9.5,3,4,0.5,8\n"
    doubtful = api.answer("/v1/sheet?as=supply&name=my+yard%2Ecsv", text)
    (warning,) = doubtful["warnings"]
    assert warning["code"] == "column_guessed" and warning["detail"].startswith("my yard.csv: ")
    query = urlencode({"as": "supply", "columns": "supply=capacity,cost=Preis €"})
    settled = api.answer(f"/v1/sheet?{query}", text)
    assert settled["supply"] == [{"lon": 9.5, "lat": 47.1, "amount": 4, "cost": 0.5}]
    assert "warnings" not in settled
    assert api.answer("/v1/sheet?columns=demand=stock&as=demand", text)["demand"] == [
        {"lon": 9.5, "lat": 47.1, "amount": 3, "penalty": 8}]


@pytest.mark.parametrize("query", ["as=both", "name=%0", "name=%00", "name=%zz", "side=supply"])
def test_a_bad_parameter_is_named(api, query):
    problem = api.refusal(f"/v1/sheet?{query}", "site,stock\na,1\n", 400, "invalid_request")
    assert f'"{query}"' in problem["detail"]


def test_a_fault_is_given_with_its_line(api):
    problem = api.refusal("/v1/sheet", "site,net\na,1\nnowhere,-1\nelse,1\n", 422, "unknown_node")
    assert 'line 3: the graph has no node "nowhere", and 1 more' in problem["detail"]
    assert dict(zip(problem["nodes"], problem["lines"])) == {"nowhere": 3, "else": 4}
    assert 'mean "a"?' in api.refusal("/v1/sheet", "site,stock\nA,1", 422, "unknown_node")["detail"]
    problem = api.refusal("/v1/sheet", "site,stock\na,1\nb,many\n", 400, "invalid_request")
    assert problem["detail"].startswith("the sheet: line 3: ") and '"many"' in problem["detail"]
    api.refusal("/v1/sheet", "", 400, "invalid_request")


def test_the_answer_keeps_to_its_limit(tight):
    problem = tight.refusal("/v1/sheet?as=supply", "7,1\n" * 200, 413, "too_large")
    assert problem["setting"] == "max-answer-bytes"
