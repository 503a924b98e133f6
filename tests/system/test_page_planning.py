"""The map page as a planner uses it: sheets in, roads closed, a plan out, and back tomorrow."""
import json
import signal

import pytest

pytestmark = pytest.mark.browser

ENTER, SHIFT, TAB = "\ue007", "\ue008", "\ue004"  # WebDriver's codes
MARKUP = "<img src=x onerror=document.title=1>"
# Hamburg to Berlin is 289 km on the demo network.
SHEET = f"Label\tSite\tStock\tOrders\n=2+3\tHamburg\t9\t\n{MARKUP}\tBerlin\t\t4\n"
# Three nodes on the middle row of the map, with a way round through d. Roads are pairs of arcs.
ARCS = "id,source,target,cost\n" + "".join(
    f"{a}{b},{a},{b},{cost}\n{b}{a},{b},{a},{cost}\n"
    for a, b, cost in [("a", "b", 1), ("b", "c", 1), ("a", "d", 5), ("d", "c", 5)])
POINTS = "id,x,y\na,-1000,0\nb,0,0\nc,1000,0\nd,0,500\ne,0,-500\n"


@pytest.fixture
def roads(serve, tmp_path):
    (tmp_path / "g.csv").write_text(ARCS + "ee,e,e,1\n")
    (tmp_path / "xy.csv").write_text(POINTS)
    return serve(tmp_path / "g.csv", "--directed", "--coordinates", tmp_path / "xy.csv")


def closed(page):
    return sorted(change["edge"] for change in page.request().get("edges", []))


def test_pasted_cells_replace_the_example_and_can_be_undone(page, demo):
    page.open(demo.url)
    example = page.request()
    page.paste(SHEET)
    assert page.request()["supply"] == [{"node": "Hamburg", "amount": 9, "id": "=2+3"}]
    assert page.names("demand") == [f"{MARKUP} Berlin"]
    assert page.text("#cost") == "1,156" and page.text("#supply small") == "5 unused"
    assert page.rows("shipments") == [["=2+3", MARKUP, "4", "1,156"]]
    assert page.texts("#shipments .tag") == ["A", "1"]
    assert page.texts("aside img") == [] and page.driver.title == "transshipd"
    page.press("#undo")
    assert page.request() == example and not page.find("#undo").is_displayed()
    page.find("#add-name").click()
    page.paste("Lyon")
    assert page.request() == example and not page.find("#sheet-dialog").is_displayed()


def test_dropped_files_give_a_side_each_and_a_doubt_is_asked(page, demo, tmp_path):
    (tmp_path / "stock.csv").write_bytes("Name;Lat;Lon;Stock\nHöfe;53,55;9,99;7\n".encode("cp1252"))
    (tmp_path / "wishes.csv").write_text("town,qty\nBerlin,2\n", encoding="utf-16")
    page.open(demo.url)
    page.drop(tmp_path / "stock.csv", tmp_path / "wishes.csv")
    page.until("document.querySelector('#sheet-dialog').open")
    assert page.find("#sheet-error").text.startswith("wishes.csv: nothing tells supply from demand")
    page.press("#sheet-dialog [value=demand]")
    assert page.request()["supply"] == [{"lon": 9.99, "lat": 53.55, "amount": 7, "id": "Höfe"}]
    assert page.names("demand") == ["Berlin"] and page.text("#cost") == "578"
    assert "5 unused" in page.text("#supply small")


def test_a_bad_sheet_changes_nothing_and_a_warning_can_be_settled(page, demo, tmp_path):
    page.open(demo.url)
    example = page.request()
    page.paste(f"site,stock\nHamburg,1\n{MARKUP},2\n")
    assert f'line 3: the graph has no node "{MARKUP}"' in page.find("#sheet-error").text
    page.press("#sheet-cancel")
    assert page.request() == example

    (tmp_path / "s.csv").write_text("site,capacity,stock,orders\nHamburg,9,5,\nBerlin,,,7\n")
    page.press("#sheet")
    page.find("#sheet-file").send_keys(str(tmp_path / "s.csv"))
    page.press("#sheet-dialog [value=amounts]")
    assert page.text("#leftover") == "Unmet demand: 2"
    assert 's.csv: line 1: the column "stock" is taken' in page.find("#warnings").text
    page.press("#sheet")
    page.find("#sheet-columns").send_keys("supply=capacity", ENTER)
    page.settle()
    assert page.text("#leftover") == "Unused supply: 2" and page.texts("#warnings li") == []


def test_a_long_sheet_is_solved_whole_and_listed_in_part(page, serve):
    page.open(serve("grid:100x100").url)
    page.choose("epsilon", "0")
    page.paste("node,net\n" + "".join(f"{node},{(-1) ** node}\n" for node in range(10000)))
    assert page.text("#cost") == "5,000" and page.text("#supply-total") == "total 5,000"
    assert len(page.names("supply")) == 200 and page.text("#supply-more") == "and 4,800 more"
    assert page.text("#shipments-more") == "The first 300 of 5,000."


def test_the_plan_is_saved_as_geojson(page, demo, serve, tmp_path):
    page.open(demo.url)
    page.paste(SHEET)
    name, content = page.download("#save-geojson")
    (line,) = json.loads(content)["features"]
    assert name == "plan.geojson" and line["properties"]["cost"] == 1156
    assert line["geometry"]["coordinates"][0] == pytest.approx([9.99, 53.55], abs=0.01)
    (tmp_path / "g.csv").write_text(ARCS)
    page.open(serve(tmp_path / "g.csv").url)
    assert not page.find("#save-geojson").is_enabled()


def test_the_plan_is_saved_as_a_table(page, demo):
    page.open(demo.url)
    page.paste(SHEET)
    table = demo.post("/v1/solve", page.request(), {"Accept": "text/csv"}).body
    assert page.download("#save-csv") == ("plan.csv", table)
    assert b"from,to,amount,cost" in table and MARKUP.encode() in table


def test_the_unit_and_the_warnings_of_the_answer_are_shown(page, demo, serve, tmp_path):
    page.open(demo.url)
    assert page.find("#unit").text == "in km × amount" and page.texts("#warnings li") == []
    (tmp_path / "g.csv").write_text("From,To,Cost\nMill,<b>Shop,$3\n")
    page.open(serve(tmp_path / "g.csv").url)
    page.set_places({"<b>Shop": 1}, {"Mill": 1})
    assert page.find("#unit").text == "in $" and "From" in page.find("#read-as").text
    assert "--directed" in page.find("#warnings").text and page.texts("aside b") == []


def test_a_road_is_closed_both_ways_by_mouse_touch_or_key(page, roads):
    page.open(roads.url)
    page.set_places({"a": 1}, {"c": 1})
    page.press("#tool label:has([value=road])")
    page.mouse("mouseMoved", -150, 8)
    assert page.find("#tooltip").text.split("\n") == ["a → b", "click to close"]
    page.click(-150, 8)
    assert (closed(page), page.text("#cost")) == (["ab", "ba"], "10")
    assert page.names("closures") == ["a – b"] and page.find("#key-closed").is_displayed()
    assert any(red > 150 > 3 * green for red, green, _, _ in
               (page.pixel("overlay", x, 0) for x in range(-110, -100)))
    page.click(-150, 200)
    assert closed(page) == ["ab", "ba"] and page.names("supply") == ["a"]
    page.touch([(-150, -8)])
    assert (closed(page), page.text("#cost")) == ([], "2")

    page.find("#overlay").send_keys("\ue014", "c")
    page.settle()
    assert (closed(page), page.text("#cost")) == (["bc", "cb"], "10")
    page.find("#closures .remove").send_keys(ENTER)
    page.settle()
    assert closed(page) == [] and not page.find("#closed").is_displayed()


def test_a_closure_does_not_pass_to_another_road_with_its_id(page, roads, tmp_path):
    page.open(roads.url)
    page.set_places({"a": 1}, {"c": 1})
    page.press("#tool label:has([value=road])")
    page.click(-150, 0)
    page.click(150, 0)
    (tmp_path / "g.csv").write_text(ARCS.replace("ab,a,b,1", "ab,a,c,3"))
    roads.process.send_signal(signal.SIGHUP)
    roads.wait_for("reloaded")
    page.choose("epsilon", "0")
    assert (closed(page), page.text("#cost")) == (["bc", "cb"], "3")
    assert page.find("#closures-note").text == "1 closure no longer fitted the graph."


def test_places_and_closures_outlast_a_reload_on_their_own_graph(page, roads, tmp_path):
    page.open(roads.url)
    page.paste("label,node,stock,orders\nMill,a,2,\nShop,c,,2\n")
    page.choose("balance", "strict")
    page.press("#tool label:has([value=road])")
    page.click(-150, 0)
    request = page.request()
    page.reload()
    assert page.request() == request and page.text("#cost") == "20"
    for count, arcs in enumerate([ARCS, ARCS + "ee,e,e,1\n"], 1):
        (tmp_path / "g.csv").write_text(arcs)
        roads.process.send_signal(signal.SIGHUP)
        roads.wait_for("reloaded", count)
        page.reload()
        assert (page.request() == request) == (count == 2)


@pytest.mark.parametrize("damage", [
    "'{'", "'null'", "kept.replace('\"amount\":', '\"amount\":-')",
    "kept.replace('\"node\"', '\"nodes\"')", "kept.replace('\"closures\":[', '\"closures\":[7')"])
def test_damaged_storage_gives_the_example(page, demo, damage):
    page.open(demo.url)
    example = page.request()
    page.set_places({"Lyon": 1}, {"Milan": 1})
    page.run(f"const key = localStorage.key(0), kept = localStorage[key];"
             f"localStorage[key] = {damage}")
    page.reload()
    assert page.request() == example and page.find("#cost").is_displayed()


def test_refused_storage_is_said_and_stops_nothing(page, demo):
    refusal = page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": """
        Object.defineProperty(window, 'localStorage', {get() { throw new Error('refused'); }})"""})
    try:
        page.open(demo.url)
        assert page.find("#cost").is_displayed() and "reload" in page.find("#storage-note").text
    finally:
        page.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", refusal)


def test_the_hint_is_for_the_keyboard_and_not_for_a_shift_click(page, serve):
    page.open(serve("grid:9x9").url)
    page.set_places({}, {})
    page.click(0, 0)
    page.keys(SHIFT)
    for kind in ("mousePressed", "mouseReleased"):
        page.mouse(kind, 70, 0, button="left", clickCount=1, modifiers=8)
    page.keys(SHIFT)
    assert page.names("demand") == ["41"] and not page.find("#keys").is_displayed()
    page.find("header a").send_keys(TAB)
    assert page.find("#keys").is_displayed()
    page.click(-70, 0)
    assert not page.find("#keys").is_displayed()


def test_shipments_come_before_the_solver(page, demo):
    page.open(demo.url)
    tops = [page.find(part).location["y"] for part in ("#cost", "#shipments", "#plot", "#stats")]
    assert tops == sorted(tops)
