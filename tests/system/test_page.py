"""The map page in a real browser, against the real binary."""
import contextlib
import csv
import http.server
import json
import os
import signal
import subprocess
import threading

import pytest

from harness import PATIENCE

pytestmark = pytest.mark.browser

ARROW_DOWN, DELETE, ENTER, TAB = "\ue015", "\ue017", "\ue007", "\ue004"  # WebDriver's codes
NAMES = ['<img src=x onerror="document.title=1">', "O'Hare $(echo no) `x` \\ !", "__proto__",
         "</td>&amp;", "עברית\u202e😀"]

# One road bent like a roof, from west over north to east, and a longer one under it. They are
# symmetric about the middle of the map, where the straight line between their ends runs.
TWO_ROADS = """<osm version="0.6">
  <node id="1" lon="-0.01" lat="0"/><node id="2" lon="0.01" lat="0"/>
  <node id="3" lon="0" lat="0.002"/><node id="4" lon="-0.01" lat="-0.002"/>
  <node id="5" lon="0.01" lat="-0.002"/>
  <way id="1"><nd ref="1"/><nd ref="4"/><nd ref="5"/><nd ref="2"/>
    <tag k="highway" v="primary"/></way>
  <way id="2"><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="highway" v="primary"/></way>
</osm>"""


def write_path(file, names, cost=1):
    with open(file, "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([("source", "target", "cost"),
                                      *((a, b, cost) for a, b in zip(names, names[1:]))])
    return file


def run_curl(page, **variables):
    done = subprocess.run(["sh", "-c", page.text("#curl")], capture_output=True, check=True,
                          timeout=PATIENCE, env={"PATH": os.environ["PATH"], **variables})
    return json.loads(done.stdout)


def number(text):
    return float(text.replace(",", ""))


def test_the_first_load_solves_an_example(page, demo):
    page.open(demo.url)
    answer = run_curl(page)
    assert number(page.text("#cost")) == answer["cost"] > 0
    assert number(page.text("#lower-bound")) == pytest.approx(answer["lower_bound"], rel=1e-6)
    assert sorted(zip(page.texts("td:nth-child(1) bdi"), page.texts("td:nth-child(2) bdi"),
                      map(number, page.texts("td:nth-child(3)")))) == sorted(
        (shipment["from"], shipment["to"], shipment["amount"]) for shipment in answer["shipments"])
    assert page.find("#legend").is_displayed() and not page.find("#credit").is_displayed()

    page.choose("method", "mw")
    costs = [point["cost"] for point in run_curl(page)["trace"] if point["cost"] is not None]
    points = page.find("#plot polyline.upper").get_attribute("points").split()
    heights = [float(point.split(",")[1]) for point in points]
    slope = (heights[-1] - heights[0]) / (costs[-1] - costs[0])
    assert slope < 0 and heights == pytest.approx(
        [heights[0] + slope * (cost - costs[0]) for cost in costs])
    fetched = page.run("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert fetched and all(url.startswith(demo.url) for url in fetched)


def test_width_shows_the_amount_and_colour_the_potential(page, serve):
    # Rows and columns are about 19 pixels apart, and the middle row runs from node 465 to 495.
    page.open(serve("grid:31x31").url)
    page.set_places({"465": 10}, {"480": 9, "495": 1})
    thick, thin = ([page.inked(x, -9, 1, 18) for x in range(start, start + 200, 5)]
                   for start in (-240, 40))
    assert min(thick) >= 3 * min(thin) > 0
    assert max(thick) > min(thick) + 4, "an arrow shows the direction"

    def blueness(x):
        red, _, blue, _ = max((page.pixel("backdrop", x, y) for y in (-20, -19, -18)),
                              key=lambda colour: colour[3])
        return blue - red
    assert blueness(-270) > 100 and blueness(270) < -100
    page.press("#potentials")
    assert blueness(-270) == pytest.approx(blueness(270), abs=5)
    assert not page.find("#legend").is_displayed()


def test_the_example_can_be_shipped_on_a_one_way_graph(page, serve, tmp_path):
    lanes = [f"in{i},hub,1\nhub,out{i},1\nlost{i},out{i},1\n" for i in range(20)]
    (tmp_path / "g.csv").write_text("source,target,cost\n" + "".join(lanes))
    page.open(serve(tmp_path / "g.csv", "--directed").url)
    assert (page.text("#cost"), page.text("#leftover")) == ("240", "")


def test_a_phone_sees_everything_without_scrolling_sideways(page, serve, tmp_path):
    try:
        page.resize(340, 640, ratio=2)
        page.open(serve(write_path(tmp_path / "g.csv", ["x" * 300, "y" * 300])).url)
        assert len(page.texts("#shipments tr")) == 1
        assert page.run("""const {clientWidth} = document.documentElement;
            return [...document.querySelectorAll('header, aside, table, pre, button, select')]
                .filter((part) => part.getBoundingClientRect().right > clientWidth)
                .map((part) => part.outerHTML)""") == []
        assert page.find("#map").size["width"] > 300 and page.find("#map").size["height"] > 300
    finally:
        page.resize(1360, 800)


def test_mouse_touch_and_keys(page, serve):
    # Node 40 is in the middle, and neighbours are about 70 pixels apart.
    page.open(serve("grid:9x9").url)
    page.set_places({}, {})
    page.click(0, 0)
    page.find("#tool label:has([value=demand])").click()
    page.click(140, -70)
    assert (page.names("supply"), page.names("demand")) == (["40"], ["33"])
    assert page.text("#cost") == "30"

    page.drag((140, -70), (-70, 0))
    assert (page.names("demand"), page.text("#cost")) == (["39"], "10")
    page.click(-70, 0, "right")
    assert page.names("demand") == [] and page.find("#empty").is_displayed()

    page.drag((140, 140), (0, 140))
    page.find("#overlay").send_keys("d")
    page.find("#overlay").send_keys("0", ARROW_DOWN, "d")
    page.settle()
    assert page.names("demand") == ["42", "49"]

    page.find("#zoom-all").click()
    page.touch([(-70, -140), (70, -140)], [(-140, -140), (140, -140)])
    page.touch([(140, -140)])
    assert page.names("demand") == ["42", "49", "23"]

    page.find("#overlay").send_keys("0", ARROW_DOWN * 20)
    page.settle()
    assert max(page.pixel("backdrop", 0, y)[3] for y in (-300, -320)) > 0, "the grid stays in view"


def test_the_keyboard_alone_is_enough(page, demo):
    page.open(demo.url)
    page.find("#clear").send_keys(ENTER)
    page.keys(TAB, TAB, "Hamburg", ENTER, "Lyon", ENTER, "Milan", TAB, TAB, ENTER)
    assert (page.names("supply"), page.names("demand")) == (["Hamburg", "Lyon"], ["Milan"])
    page.find("#supply .remove").send_keys(ENTER)
    assert page.driver.switch_to.active_element.text == "Lyon"
    page.settle()
    scale = page.text("#scale")
    page.find("#shipments tr").send_keys(ENTER)
    page.settle()
    assert number(page.text("#scale").split()[0]) < number(scale.split()[0])
    # Zoomed in this far, the nearest node is well away from the cross.
    page.find("#overlay").send_keys("++s")
    assert len(page.names("supply")) == 2 and page.find("#keys").is_displayed()
    page.keys(DELETE)
    assert page.names("supply") == ["Lyon"]


def test_names_stay_text_on_the_page_and_in_the_shell(page, serve, tmp_path):
    page.open(serve(write_path(tmp_path / "g.csv", NAMES)).url)
    page.set_places({NAMES[0]: 4}, {name: 1 for name in NAMES[1:]})
    assert page.names("supply") + page.names("demand") == NAMES
    assert sorted(page.texts("td:nth-child(2) bdi")) == sorted(NAMES[1:])
    assert page.texts("aside img") == [] and page.driver.title == "transshipd"
    assert page.text("#cost") == "10" and run_curl(page)["cost"] == 10
    assert page.text("#curl").isprintable()
    # Without coordinates, a path is laid out in order: its middle node is in the middle.
    page.set_places({}, {})
    page.click(0, 0)
    assert page.names("supply") == [NAMES[2]] and page.find("#layout-note").is_displayed()


def test_a_request_by_coordinates_is_drawn_along_the_road_it_takes(page, serve, tmp_path):
    (tmp_path / "roads.osm").write_text(TWO_ROADS)
    page.open(serve(tmp_path / "roads.osm").url)
    page.set_places({"-0.01, 0.0001": 1}, {"0.01 0": 1})
    assert page.request()["supply"] == [{"lon": -0.01, "lat": 0.0001, "amount": 1}]
    assert page.texts("#shipments .tag") == ["A", "1"]
    roof, floor = -57, 57
    assert [page.pixel("overlay", 0, y)[3] for y in (roof, 0, floor)] == [255, 0, 0]
    assert max(page.pixel("backdrop", 0, floor + y)[3] for y in range(-2, 3)) > 200
    assert "OpenStreetMap" in page.find("#credit").text

    page.set_places({"-0.01, 0": 1}, {"30, 0": 1, "0, 0.01": 1})
    assert "too_far" in page.find("#problem").text and page.texts(".blamed .name") == ["30, 0"]
    assert max(page.pixel("backdrop", 0, floor + y)[3] for y in range(-2, 3)) > 200
    page.press("#remedy")
    assert page.texts(".blamed .name") == ["0, 0.01"] and "Swap" in page.text("#remedy")
    page.press("#remedy")
    assert page.names("demand") == ["0.01, 0"] and page.find("#cost").is_displayed()


@pytest.mark.parametrize("back, chevrons", [("", 1), ("4 6 5 1", 0)])
def test_only_a_one_way_road_has_a_chevron(page, serve, tmp_path, back, chevrons):
    nodes = "".join(f'<node id="{i}" lon="0.00{x}" lat="0"/>' for i, x in enumerate("123423", 1))
    roads = "".join(f'<way id="{way[0]}">' + "".join(f'<nd ref="{i}"/>' for i in way.split())
                    + '<tag k="highway" v="primary"/><tag k="oneway" v="yes"/></way>'
                    for way in ("1 2 3 4", back) if way)
    (tmp_path / "road.osm").write_text(f'<osm version="0.6">{nodes}{roads}</osm>')
    page.open(serve(tmp_path / "road.osm").url)
    assert any(page.pixel("backdrop", x, 2)[3] for x in (-4, 4)) == chevrons


@pytest.mark.large
def test_liechtenstein_by_coordinates(page, serve, shared):
    page.open(serve(shared / "data/osm/liechtenstein-latest.osm.pbf").url)
    vaduz, schaan, triesenberg = "9.5215, 47.141", "9.5095, 47.165", "9.544, 47.118"
    page.set_places({vaduz: 30}, {schaan: 10, triesenberg: 15})
    metres = {amount: number(cost) / number(amount) for amount, cost in zip(
        page.texts("td:nth-child(3)"), page.texts("td:nth-child(4)"))}
    # As the crow flies they are 2.8 and 3.1 km away, but Triesenberg is up a road of hairpins.
    assert 2800 < metres["10"] < 3500 and 4200 < metres["15"] < 6000
    assert page.text("#leftover") == "Unused supply: 5"
    assert page.find("#credit").text == "© OpenStreetMap contributors"
    page.click(-80, 0)
    assert set(page.request()["supply"][1]) == {"lon", "lat", "amount"}
    assert number(page.find("#cost").text) == pytest.approx(run_curl(page)["cost"], rel=1e-6)


def test_problems_and_leftovers_are_explained(page, serve, tmp_path):
    page.open(serve(write_path(tmp_path / "g.csv", "abc"), "--directed").url)
    page.set_places({"a": 5}, {"c": 3})
    assert (page.text("#cost"), page.text("#supply small")) == ("6", "2 unused")
    page.choose("balance", "strict")
    assert page.find("#problem-detail").text == run_curl(page)["detail"]
    assert not page.find("#cost").is_displayed()
    page.set_places({"c": 3}, {"a": 3})
    assert "infeasible" in page.find("#problem").text and page.texts(".blamed .name") == ["c"]
    page.press("#remedy")
    assert page.texts(".places small") == ["3 unused", "3 unmet"]
    assert "No open route" in page.find("#leftover").text
    page.find("#add-name").send_keys("nowhere\n")
    assert "nowhere" in page.find("#add-error").text


def test_it_asks_for_the_token(page, serve, tmp_path):
    (tmp_path / "token").write_text("the-right-token-0123456789\n")
    page.driver.get(serve("--token-file", tmp_path / "token").url)
    page.until("document.querySelector('dialog').open")
    page.find("#token").send_keys("wrong\n")
    page.until("document.querySelector('dialog[open] #token-error:not([hidden])')")
    page.find("#token").send_keys("the-right-token-0123456789\n")
    page.settle()
    assert "the-right-token" not in page.text("#curl")
    assert run_curl(page, TOKEN="the-right-token-0123456789")["cost"] == number(page.text("#cost"))


def test_it_follows_a_reload(page, serve, tmp_path):
    server = serve(write_path(tmp_path / "g.csv", "abc"))
    page.open(server.url)
    page.set_places({"a": 1}, {"c": 1})
    for path, epsilon in [("abxc", "0"), ("abxyz", "0.05")]:
        write_path(tmp_path / "g.csv", path)
        reloads = len(server.events("reloaded"))
        server.process.send_signal(signal.SIGHUP)
        server.wait_for("reloaded", reloads + 1)
        page.choose("epsilon", epsilon)
        assert server.get("/v1/graph").json["graph"] in page.text("#graph-summary")
        assert page.find("#cost").text == ("3" if "c" in path else "")
    assert "unknown_node" in page.find("#problem").text and page.texts(".blamed .name") == ["c"]


def test_it_works_by_id_when_the_map_is_refused(page, serve):
    page.open(serve("grid:100x100", "--max-answer-bytes", 50000).url)
    page.set_places({"0": 2}, {"101": 2})
    assert page.find("#cost").text == "4" and "by id" in page.find("#layout-note").text


def test_an_answer_too_large_can_do_without_its_potentials(page, serve, tmp_path):
    (tmp_path / "g.csv").write_text("source,target,cost\n" + "".join(
        f"0,{leaf},{1 + leaf / 7001!r}\n" for leaf in range(1, 3000)))
    page.open(serve(tmp_path / "g.csv", "--max-answer-bytes", 40000).url)
    assert "too_large" in page.find("#problem").text
    page.press("#remedy")
    assert number(page.find("#cost").text) == pytest.approx(run_curl(page)["cost"], rel=1e-6)


@contextlib.contextmanager
def proxy(server, prefix, refusals):
    """Serves `server` under `prefix`. Each path in `refusals` first gets a 503 with that code."""
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            path = self.path.removeprefix(prefix) if self.path.startswith(prefix) else "/outside"
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))) or None
            response = server.request(self.command, path, body)
            if path in refusals:
                response.status = 503
                response.body = json.dumps({"code": refusals.pop(path)}).encode()
            self.send_response(response.status)
            self.send_header("Content-Type", response.headers["Content-Type"])
            self.end_headers()
            self.wfile.write(response.body)

        do_POST = do_GET

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as front:
        threading.Thread(target=front.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{front.server_port}{prefix}/"
        front.shutdown()


def test_it_waits_for_a_loading_or_busy_server_behind_a_prefix(page, demo):
    refusals = {"/v1/graph/map": "not_ready", "/v1/solve": "overloaded"}
    with proxy(demo, "/maps/europe", refusals) as url:
        page.open(url)
        assert not refusals and not page.find("#notice").is_displayed()
        assert run_curl(page)["cost"] == number(page.text("#cost"))
