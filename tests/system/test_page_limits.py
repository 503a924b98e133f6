"""The map page with capacities, minimums, prices and negative costs."""
import pytest

pytestmark = pytest.mark.browser

# a, b and c lie on the middle row of the map, about 310 pixels apart; d and e above and below b.
POINTS = "id,x,y\na,-1000,0\nb,0,0\nc,1000,0\nd,0,500\ne,0,-500\n"


@pytest.fixture
def show(page, serve, tmp_path):
    def open_lanes(*lanes):
        (tmp_path / "g.csv").write_text("\n".join(
            ["source,target,cost,capacity,minimum", *lanes, "d,e,99,0,"]))
        (tmp_path / "xy.csv").write_text(POINTS)
        page.open(serve(tmp_path / "g.csv", "--directed", "--coordinates", tmp_path / "xy.csv").url)
        page.choose("epsilon", "0")
    return open_lanes


def band(page, x):
    """The colour beside the middle row, where only a mark is wide enough to reach."""
    red, green, blue, alpha = page.pixel("overlay", x, 6)
    if alpha < 100 or max(red, green, blue) - min(red, green, blue) < 80:
        return None
    return "full" if blue > 100 and red > 150 else "red" if red > 150 else "forced"


def test_full_edges_are_marked_and_priced(page, show):
    show("a,b,1,4,", "b,c,1,,", "a,d,3,,", "d,c,4,,")
    page.set_places({"a": 10}, {"c": 10})
    assert page.text("#cost") == str(4 * 2 + 6 * 7)
    assert page.rows("bottlenecks") == [["a", "b", "4", "5"]]
    assert (band(page, -110), band(page, 110)) == ("full", None)
    assert page.find("#key-full").is_displayed()
    page.set_places({"a": 3}, {"c": 3})
    assert band(page, -110) is None and not page.find("#full").is_displayed()


def test_a_closure_can_let_some_through_a_node_or_a_road(page, show):
    show("a,b,1,,", "b,c,1,,", "a,d,3,,", "d,c,4,,")
    page.set_places({"a": 10}, {"c": 10})
    page.press("#tool label:has([value=road])")
    page.click(2, 2)
    assert (page.names("closures"), page.text("#cost")) == (["b"], "70")
    page.find("#closures input").send_keys("4")
    page.settle()
    page.reload()
    assert page.request()["nodes"] == [{"node": "b", "capacity": 4}] and page.text("#cost") == "50"
    assert page.rows("bottlenecks") == [["all ways", "b", "4", "5"]] and band(page, -12) == "full"
    page.press("#tool label:has([value=road])")
    page.click(155, -77)
    page.find("#closures li:last-child input").send_keys("1")
    page.choose("balance", "strict")
    assert page.request()["edges"] == [{"edge": "4", "capacity": 1}]
    assert "full nodes" in page.find("#problem").text and band(page, -12) == "red"


def test_a_narrow_cut_is_shown(page, show):
    show("a,b,1,,", "b,c,1,4,")
    page.set_places({"a": 10}, {"c": 10})
    assert "No open route with room" in page.text("#leftover")
    page.choose("balance", "strict")
    assert "b → c (2)" in page.find("#problem").text and page.texts(".blamed .name") == ["a"]
    assert (band(page, -110), band(page, 110)) == (None, "red")
    assert page.find("#key-cut").is_displayed()
    page.press("#remedy")
    assert page.find("#cost").text == "8" and not page.find("#key-cut").is_displayed()


def test_a_minimum_that_cannot_be_met_is_shown(page, show):
    show("a,b,1,,5", "b,c,1,2,")
    page.set_places({"a": 9}, {"c": 9})
    assert band(page, -110) == "forced" and page.find("#key-forced").is_displayed()


def test_an_unbounded_cycle_is_shown_and_can_be_closed(page, show):
    show("a,b,1,,", "b,c,-5,,", "c,d,1,,", "d,b,1,,")
    page.set_places({"a": 1}, {"c": 1})
    assert "unbounded" in page.find("#problem").text and "c → d" in page.find("#problem").text
    assert (band(page, -110), band(page, 110)) == (None, "red")
    page.press("#tool label:has([value=road])")
    page.click(155, -77)
    assert page.find("#cost").text == "-4"


def test_a_negative_plan_with_a_cycle_is_drawn_and_plotted(page, show):
    show("a,e,1,,", "b,c,-5,2,", "c,d,1,,", "d,b,1,,")
    page.set_places({"a": 1}, {"e": 1})
    assert (page.text("#cost"), page.text("#lower-bound"), page.text("#gap")) == ("-5", "-5", "0%")
    assert page.rows("shipments")[0][1:] == ["round a cycle", "2", "-6"]
    assert page.inked(100, -3, 20, 6) > 60
    ticks = [float(text) for text in page.texts("#plot text[text-anchor=end]")]
    assert 1 < len(ticks) < 9 and min(ticks) <= -5 <= max(ticks)
    assert "NaN" not in page.find("#plot").get_attribute("innerHTML")


def test_the_prices_of_a_sheet_count_and_can_be_changed(page, show):
    show("a,b,1,,", "b,c,1,,")
    page.paste("id,node,stock,orders,cost,penalty\nOld,a,9,,3,\nRush,c,,2,,\nSpare,c,,4,,4\n")
    assert page.request()["balance"] == "priced" and page.text("#cost") == "26"
    assert page.text("#parts") == "Transport 4 · supply 6 · penalties 16"
    assert page.texts(".places small") == ["7 unused", "", "4 unmet"]
    page.find("#demand li:last-child .price input").send_keys("0")
    page.settle()
    assert page.text("#cost") == "30" and page.text("#leftover") == "Unused supply: 3"
    page.choose("balance", "partial")
    assert page.find("#penalty-note").is_displayed() and page.find("#cost").text == "30"
    page.reload()
    page.choose("balance", "priced")
    assert [entry.get("penalty") for entry in page.request()["demand"]] == [None, 40]


def test_the_file_s_own_problem_is_the_first_example(page, serve, tmp_path):
    (tmp_path / "p.min").write_text("p min 3 2\nn 1 4\nn 3 -4\na 1 2 0 4 2\na 2 3 0 9 1\n")
    page.open(serve(tmp_path / "p.min").url)
    assert (page.names("supply"), page.names("demand"), page.text("#cost")) == (["1"], ["3"], "12")
    (tmp_path / "p.min").write_text("p min 2 2\na 1 2 3 4 2\na 2 1 0 9 1\n")
    page.open(serve(tmp_path / "p.min").url)
    assert page.names("supply") == [] and page.find("#cost").text == "9"
