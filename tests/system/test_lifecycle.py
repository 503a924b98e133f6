"""Loading, reloading and stopping. ThreadSanitizer runs these too."""
import json
import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import BINARY, PATIENCE, environment, receive, run
from serving import (ENDLESS, GRID, TINY, head, holding, metrics, padded, raw, read_response,
                     replace, unanswered, until, until_metric)

ONE_UNIT = {"supply": {"a": 1}, "demand": {"b": 1}}
SLOW_TO_ORDER = "grid:400x400"


def lane(cost):
    return f"source,target,cost\na,b,{cost}\n"


def cost_of(server):
    return server.post("/v1/solve", ONE_UNIT).json["cost"]


def reload(server, outcome="reloaded"):
    before = len(server.events(outcome))
    server.process.send_signal(signal.SIGHUP)
    return server.wait_for(outcome, before + 1)


def catches_sigterm(process):
    """The daemon installs no handler, so this is true just while METIS is at work."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.split("SigCgt:")[1].split()[0], 16) >> (signal.SIGTERM - 1) & 1


@pytest.fixture
def lanes(tmp_path):
    path = tmp_path / "lanes.csv"
    path.write_text(lane(1))
    return path


@pytest.fixture
def pipe(tmp_path):
    """A graph file whose loading lasts until the test writes it."""
    os.mkfifo(tmp_path / "pipe.csv")
    return tmp_path / "pipe.csv"


def test_loading_shows_its_progress_while_healthz_answers(serve, pipe):
    server = serve(pipe, ready=False)
    server.wait_for("loading", phase="reading the graph")
    assert server.get("/healthz").status == 200
    for early in [server.get("/readyz"), server.post("/v1/solve", ONE_UNIT)]:
        assert (early.status, early.json["code"]) == (503, "not_ready")
        assert "reading the graph" in early.json["detail"] and "Retry-After" in early.headers
    assert (metrics(server)["ready"], metrics(server)["loading"]) == (0, 1)
    assert run("health", "--listen", f"127.0.0.1:{server.port}").returncode == 1
    pipe.write_text(lane(7))
    assert server.wait_for("ready")["nodes"] == 2
    assert "ordering the nodes" in [record["phase"] for record in server.events("loading")]
    assert server.get("/readyz").status == 200 and cost_of(server) == 7
    assert run("health", "--listen", f"127.0.0.1:{server.port}").returncode == 0


def test_a_bad_graph_at_the_start_ends_the_server(lanes):
    lanes.write_text(lane(1) + "b,c,dear\n")
    done = run("serve", lanes, "--listen", "127.0.0.1:0")
    failure = next(r for r in map(json.loads, done.stderr.splitlines()) if r["event"] == "failed")
    assert done.returncode == 1
    assert f"{lanes}: line 3" in failure["message"] and "dear" in failure["message"]


def test_a_bad_file_leaves_the_old_graph_serving(serve, lanes):
    server = serve(lanes)
    replace(lanes, lane("dear"))
    assert f"{lanes}: line 2" in reload(server, "reload_failed")["message"]
    lanes.unlink()
    assert "No such file" in reload(server, "reload_failed")["message"]
    assert cost_of(server) == 1 and server.get("/readyz").status == 200
    replace(lanes, lane(2))
    graph = reload(server)["graph"]
    assert cost_of(server) == 2 and graph != server.wait_for("ready")["graph"]
    now = metrics(server)
    assert [now[f'reloads_total{{result="{kind}"}}'] for kind in ["success", "failure"]] == [1, 2]
    assert now[f'graph_info{{graph="{graph}"}}'] == 1


def test_the_old_graph_serves_during_a_reload_and_a_second_signal_is_kept(serve, lanes, pipe):
    server = serve(lanes)
    os.replace(pipe, lanes)
    server.process.send_signal(signal.SIGHUP)
    with lanes.open("w") as unfinished:
        assert cost_of(server) == 1 and server.get("/readyz").status == 200
        replace(lanes, lane(3))
        server.process.send_signal(signal.SIGHUP)
        unfinished.write(lane(2))
    server.wait_for("reloaded", 2)
    assert cost_of(server) == 3


def test_a_request_finishes_on_the_graph_it_began_with(serve, tmp_path):
    index = tmp_path / "graph.index"
    run("prepare", GRID, "-o", index)
    server = serve(index, "--workers", 1)
    maps = Path(f"/proc/{server.process.pid}/maps")
    diagonal = {"supply": {"0": 1}, "demand": {"101": 1}}
    with holding(server, padded(ENDLESS)):
        waiting = server.send("POST", "/v1/solve", padded(diagonal))
        until_metric(server, 'queue_depth{lane="large"}', 1)
        run("prepare", "grid:100x2", "-o", index)
        fresh = reload(server)["graph"]
        after = server.post("/v1/solve", diagonal).json
        assert (after["graph"], after["cost"]) == (fresh, 2)
        assert f"{index} (deleted)" in maps.read_text()
    before = receive(waiting).json
    assert before["graph"] == server.wait_for("ready")["graph"]
    assert before["cost"] == pytest.approx(2 ** 0.5)
    until(lambda: f"{index} (deleted)" not in maps.read_text())


def test_writing_into_a_served_index_disturbs_nothing(serve, tmp_path):
    index, other = tmp_path / "graph.index", tmp_path / "other.index"
    run("prepare", GRID, "-o", index)
    run("prepare", "grid:2x2", "-o", other)
    server = serve(index, "--workers", 2)
    if server.events("no_lease"):
        pytest.skip("this file system grants no leases")
    with holding(server, ENDLESS) as running:
        reload(server)  # now the request and the server each have the file mapped
        index.write_bytes(b"\0" * 100)
        server.wait_for("index_copied", 2)
        reload(server, "reload_failed")
        assert server.post("/v1/solve", TINY).json["cost"] == 6
        index.write_bytes(other.read_bytes())
        reload(server)
        assert server.post("/v1/solve", TINY).json["cost"] == 4 and unanswered(running)


def test_reloads_under_load_lose_nothing(serve, lanes):
    server = serve(lanes, "--workers", 3)
    costs = {server.wait_for("ready")["graph"]: 1}
    answers, done = [], threading.Event()

    def ask():
        while not done.is_set():
            answers.extend(server.post("/v1/batch", {"requests": [ONE_UNIT] * 2}).json["results"])
            answers.append(server.post("/v1/solve", ONE_UNIT).json)

    with ThreadPoolExecutor(3) as clients:
        asking = [clients.submit(ask) for _ in range(3)]
        try:
            for cost in range(2, 22):
                replace(lanes, lane(cost))
                costs[reload(server)["graph"]] = cost
        finally:
            done.set()
    assert [each.exception() for each in asking] == [None] * 3
    assert len({answer["graph"] for answer in answers}) > 1
    assert all(answer["cost"] == costs[answer["graph"]] for answer in answers)


def test_sigterm_finishes_accepted_requests_and_takes_no_more(serve):
    server = serve(GRID, "--workers", 1)
    body = padded(TINY)
    with holding(server, padded(ENDLESS)):
        waiting = server.send("POST", "/v1/solve", body)
        arriving = raw(server, head(len(body)) + body[:10])
        until_metric(server, 'queue_depth{lane="large"}', 1)
        server.process.send_signal(signal.SIGTERM)
        assert server.wait_for("draining")["requests"] == 3
        assert (server.get("/healthz").status, server.get("/readyz").status) == (200, 503)
        refused = server.post("/v1/solve", TINY)
        assert (refused.json["code"], refused.headers["Connection"]) == ("not_ready", "close")
    assert receive(waiting).json["cost"] == 6
    with arriving:
        arriving.sendall(body[10:])
        assert read_response(arriving).json["cost"] == 6
    assert server.wait() == 0 and not server.events("cancelling")


def test_an_idle_connection_does_not_delay_the_exit(serve):
    server = serve("--drain-timeout-ms", 10_000_000)
    with raw(server, b"GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n") as idle:
        assert read_response(idle).status == 200
        server.stop()


@pytest.mark.parametrize("patience_ms, signals", [(50, [signal.SIGTERM]),
                                                  (10_000_000, [signal.SIGTERM, signal.SIGINT])])
def test_work_that_outlasts_the_drain_sends_what_it_has(serve, patience_ms, signals):
    server = serve(GRID, "--workers", 1, "--drain-timeout-ms", patience_ms)
    with holding(server, padded(ENDLESS)) as running:
        waiting = server.send("POST", "/v1/solve", padded(TINY))
        until_metric(server, 'queue_depth{lane="large"}', 1)
        for each in signals:
            server.process.send_signal(each)
            server.wait_for("draining")
        partial = receive(running).json
        assert partial["status"] == "timeout" or partial["code"] == "not_ready"
        assert receive(waiting).json["code"] == "not_ready"
    assert server.wait() == 0


def test_the_drain_delay_serves_with_readyz_off(serve):
    server = serve("grid:5x5", "--drain-delay-ms", 10_000_000)
    server.process.send_signal(signal.SIGTERM)
    server.wait_for("leaving")
    assert server.get("/readyz").status == 503
    assert server.post("/v1/solve", TINY).json["cost"] == 6
    server.process.send_signal(signal.SIGINT)
    assert server.wait() == 0


def test_sigterm_while_the_file_is_read(serve, pipe):
    server = serve(pipe, "--drain-delay-ms", 10_000_000, ready=False)
    server.wait_for("loading")
    server.stop()
    assert server.events("stopped")


def test_sigterm_during_a_reload(serve, lanes, pipe):
    server = serve(lanes)
    os.replace(pipe, lanes)
    reload(server, "reloading")
    server.stop()
    assert server.events("stopped") and not server.events("reloaded")


def test_sigterm_while_metis_orders(serve):
    server = serve(SLOW_TO_ORDER, ready=False)
    server.wait_for("loading", phase="ordering the nodes")
    until(lambda: catches_sigterm(server.process))
    server.stop()
    assert server.events("stopped") and not server.events("ready") + server.events("failed")


def test_sigterm_ends_prepare_while_metis_orders(tmp_path):
    with subprocess.Popen([BINARY, "prepare", SLOW_TO_ORDER, "-o", tmp_path / "graph.index"],
                          env=environment()) as process:
        until(lambda: catches_sigterm(process))
        process.terminate()
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM
    assert list(tmp_path.iterdir()) == []
