"""The solve command with sheets and flags in place of JSON, and what it tells a terminal."""
import json
import os
import pty
import subprocess

import pytest

from harness import BINARY, PATIENCE, environment, run

FILES = {"lanes.csv": "from,to,cost\nMill,Hub,2\nHub,Shop,3\nFarm,Shop,9\n",
         "stock.csv": "Site,Stock\nMill,4\nFarm,10\n",
         "orders.csv": "Order,Site,Quantity\nA1,Shop,3\nA2,Shop,3\n",
         "sites.csv": "Site,Stock,Orders\nMill,4,\nFarm,10,\nShop,,6\n"}
SOLVE = ["solve", "lanes.csv", "--directed"]
SHEETS = ["--supply", "stock.csv", "--demand", "orders.csv"]
PARTIAL = ["--balance", "partial"]


@pytest.fixture
def desk(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def on_terminal(*arguments, cwd=None):
    """What standard error shows there."""
    ours, theirs = pty.openpty()
    with subprocess.Popen([BINARY, *arguments], cwd=cwd, env=environment(), stderr=theirs,
                          stdout=subprocess.DEVNULL, stdin=subprocess.DEVNULL) as process:
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):  # as Linux ends a terminal's text
            while True:
                shown += os.read(ours, 4096)
        os.close(ours)
        assert process.wait(PATIENCE) in (0, 1)
    return shown.decode()


@pytest.mark.parametrize("sheets", [SHEETS, ["--amounts", "sites.csv"], ["--amounts", "-"]])
def test_sheets_give_the_optimum_and_verify_takes_them(desk, sheets):
    flags = [*sheets, *PARTIAL, "--include", "flows,potentials"]
    done = run(*SOLVE, *flags, "-o", "plan.json", cwd=desk, stdin=FILES["sites.csv"])
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    answer = json.loads((desk / "plan.json").read_text())
    assert (answer["status"], answer["cost"]) == ("optimal", 38)
    assert answer["unused_supply"] == {"Farm": 8}
    done = run("verify", "lanes.csv", "plan.json", "--directed", *flags, cwd=desk,
               stdin=FILES["sites.csv"])
    assert json.loads(done.stdout)["certified"]


def test_a_flag_beats_the_requests_field(desk):
    body = {"supply": {"Mill": 1}, "demand": {"Shop": 5}, "balance": "strict", "include": ["flows"]}
    done = run(*SOLVE, "-", "--supply", "stock.csv", *PARTIAL, "--include", "shipments",
               cwd=desk, stdin=json.dumps(body))
    answer = json.loads(done.stdout)
    assert answer["cost"] == 29 and "shipments" in answer and "flows" not in answer


def test_without_a_request_the_plan_is_the_optimum(tmp_path):
    rows = "".join(f"{node},{node * 7919 % 101 - 50}\n" for node in range(101 * 100))
    (tmp_path / "net.csv").write_text("node,amount\n" + rows)
    command = ["solve", "grid:101x100", "--amounts", tmp_path / "net.csv"]
    assert json.loads(run(*command).stdout)["status"] == "optimal"
    assert json.loads(run(*command, "--epsilon", "0.5").stdout)["status"] == "within_epsilon"


def test_the_extension_chooses_the_form(desk):
    run(*SOLVE, *SHEETS, *PARTIAL, "-o", "plan.CSV", cwd=desk)
    heading, *shipments, left = (desk / "plan.CSV").read_text().splitlines()
    assert heading.startswith("from,to,amount,cost,") and left == "Farm,,8,0,unused_supply,,,"
    assert sum(int(row.split(",")[3]) for row in shipments) == 38
    run("solve", "demo", "-", "-o", desk / "plan.geojson",
        stdin='{"supply": {"Hamburg": 2, "Berlin": -2}}')
    drawn = json.loads((desk / "plan.geojson").read_text())
    assert drawn["type"] == "FeatureCollection" and "geometry" not in drawn
    assert [feature["properties"]["cost"] for feature in drawn["features"]] == [drawn["cost"]]


@pytest.mark.parametrize("flags, status, message", [
    (SHEETS, 1, "--balance partial"),
    (["--amounts", "absent.csv"], 1, "absent.csv"),
    (["--supply", "lanes.csv", "--sheet-columns", "node=Town"], 1, "Town"),
    ([], 2, "has no supply and demand"),
    ([*SHEETS, "--epsilon", "1%"], 2, "--epsilon"),
    ([*SHEETS, "--balance", "some"], 1, '"partial"'),
    (["--supply", "-", "--demand", "-"], 2, "standard input"),
    (["--supply", "plan.csv"], 2, "would overwrite")])
def test_a_failure_is_explained_and_keeps_the_old_plan(desk, flags, status, message):
    (desk / "plan.csv").write_text("old")
    done = run(*SOLVE, *flags, "-o", "plan.csv", cwd=desk)
    assert done.returncode == status and message in done.stderr
    assert (desk / "plan.csv").read_text() == "old"


def test_a_point_too_far_is_named_by_its_line(tmp_path):
    (tmp_path / "far.csv").write_text("lon,lat,supply\n9.99,53.55,1\n\n-30,40,1\n")
    done = run("solve", "demo", "--supply", tmp_path / "far.csv")
    assert json.loads(done.stdout)["code"] == "too_far" and "supply on line 4" in done.stderr


def test_a_terminal_gets_progress_and_a_summary(desk):
    shown = on_terminal(*SOLVE, *SHEETS, *PARTIAL, "-o", "plan.csv", cwd=desk)
    assert "\rtransshipd: reading the graph (" in shown
    assert [line.rsplit("\r", 1)[-1] for line in shown.split("\r\n")] == [
        "Total cost 38: optimal, no plan is cheaper.", "Supply 14, of which 8 stays unused.",
        "Demand 6.", "The plan is in plan.csv.", ""]


def test_a_terminal_gets_no_control_characters_from_a_request(desk):
    (desk / "request.json").write_text(json.dumps({"supply": {"a\x1b[2J\x9bb": 1}}))
    assert 'no node "a?[2J?b"' in on_terminal(*SOLVE, "request.json", cwd=desk)


def test_a_sheet_of_one_side_leaves_the_other_to_the_tableau(desk):
    (desk / "rates.csv").write_text(",Shop,Hub,Supply\nMill,5,1,4\nFarm,9,1,10\nDemand,1,1\n")
    done = run("solve", "rates.csv", "--demand", "orders.csv", *PARTIAL, cwd=desk)
    assert json.loads(done.stdout)["cost"] == 4 * 5 + 2 * 9
