"""Metrics and the log."""
import ctypes
import json
import os
import re
import shutil
import subprocess
from contextlib import closing, contextmanager
from datetime import datetime
from http.client import HTTPConnection
from pathlib import Path

import pytest

from contract import Client
from harness import BINARY, PATIENCE, Server, environment, receive
from serving import (ENDLESS, GRID, TINY, holding, metrics, padded, raw, read_response, until,
                     until_metric)

AWKWARD = b'/"}\\<b>\x1b[31m\xff\xc2\x85\xe2\x80\xa8%0A%s%n\xc3\xa9'


@pytest.fixture(scope="module")
def server():
    """It has answered a known handful of requests, and an awkward one."""
    with Server("grid:5x5", "--workers", 2) as running:
        running.post("/v1/solve", TINY)
        running.post("/v1/solve", {"supply": {'"}\n': 1}, "demand": {"0": 1}})
        running.post("/v1/batch", {"requests": [TINY, {"supply": {"0": 1}}]})
        with raw(running, b'G"T ' + AWKWARD + b" HTTP/1.1\r\nHost: test\r\n\r\n") as client:
            read_response(client)
        running.wait_for("request", 4)
        yield running


def test_metrics_count_what_happened(server):
    now = metrics(server)
    expected = {
        'requests_total{route="/v1/solve",code="200"}': 1,
        'requests_total{route="/v1/solve",code="422"}': 1,
        'requests_total{route="/v1/batch",code="200"}': 1,
        'requests_total{route="other",code="404"}': 1,
        'request_duration_seconds_count{route="/v1/solve"}': 2,
        'request_duration_seconds_bucket{route="/v1/solve",le="+Inf"}': 2,
        'problems_total{code="unknown_node"}': 1, 'problems_total{code="unbalanced"}': 1,
        "queue_wait_seconds_count": 3, "solve_rounds_count": 2, 'solve_gap_bucket{le="0.01"}': 2,
        "workers": 2, "workers_busy": 0, "queue_capacity": 128, "ready": 1, "graph_nodes": 25,
    }
    assert {name: now[name] for name in expected} == expected
    assert now['request_duration_seconds_sum{route="/v1/solve"}'] > 0


def test_the_rounds_and_gap_are_the_answers(serve):
    server = serve("grid:20x20")
    answer = server.post("/v1/solve", {"supply": [node % 5 - 2 for node in range(400)],
                                       "method": "boost", "epsilon": 0.1}).json
    until_metric(server, "solve_rounds_count", 1)
    assert metrics(server)["solve_rounds_sum"] == answer["stats"]["rounds"] > 0
    assert metrics(server)["solve_gap_sum"] == pytest.approx(answer["gap"])


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
def test_promtool_accepts_the_metrics(server):
    done = subprocess.run(["promtool", "check", "metrics"], input=server.get("/metrics").body,
                          capture_output=True)
    assert (done.returncode, done.stdout + done.stderr) == (0, b"")


def test_the_servers_own_answers_follow_the_openapi_document(tmp_path):
    (tmp_path / "token").write_text("secret")
    with Client(GRID, "--workers", 1, "--queue", 0, "--max-body-bytes", "20K",
                "--token-file", tmp_path / "token", token="secret") as client:
        assert [client.get(path).status for path in ["/healthz", "/readyz"]] == [200, 200]
        assert client.post("/v1/solve", TINY, {"Authorization": "Bearer guess"}).status == 401
        client.refusal("/v1/solve", padded(TINY, 30_000), 413, "too_large")
        with holding(client, ENDLESS):
            client.refusal("/v1/solve", TINY, 503, "overloaded")


def test_users_text_stays_text(server):
    assert all(re.fullmatch(r'\w+(\{(\w+="[\w/.+-]+",?)+\})?', name) for name in metrics(server))
    for line in list(server.lines):
        assert line[:-1].isprintable() and "\\x" not in line
        datetime.strptime(json.loads(line)["time"], "%Y-%m-%dT%H:%M:%S.%fZ")
    record = server.wait_for("request", status=404)
    assert record["method"] == 'G"T'
    assert record["path"].startswith('/"}\\<b>\x1b[31m') and record["path"].endswith("%0A%s%né")


def test_each_request_has_an_id_in_its_answer_and_in_the_log(demo):
    responses = [demo.post("/v1/solve", "{}"), demo.post("/v1/solve", "{")]
    for response in responses:
        record = demo.wait_for("request", request_id=response.headers["X-Request-Id"])
        assert (record["status"], record["bytes_out"]) == (response.status, len(response.body))
    assert (record["code"], record["path"], record["bytes_in"]) == ("invalid_json", "/v1/solve", 1)


@pytest.mark.parametrize("offered, kept", [("trace-7/a.b", True), ("a" * 64, True),
                                           ("a" * 65, False), ('a"b', False), ("é", False)])
def test_a_clients_own_id_is_kept_if_it_is_plain(demo, offered, kept):
    given = demo.get("/v1/graph", {"X-Request-Id": offered}).headers["X-Request-Id"]
    assert given == offered if kept else re.fullmatch("[0-9a-f]{16}", given)
    demo.wait_for("request", request_id=given)


@pytest.mark.parametrize("level, paths", [("debug", ["/healthz", "/v1/graph"]),
                                          ("info", ["/v1/graph"])])
def test_probes_are_logged_at_debug(serve, level, paths):
    server = serve("grid:2x2", "--log-level", level)
    server.get("/healthz")
    server.get("/v1/graph")
    server.stop()
    assert [record["path"] for record in server.events("request")] == paths


@contextmanager
def stuck_worker(server):
    """Holds the server's one worker still, as a debugger would, once it is well into a solve."""
    threads = sorted(Path(f"/proc/{server.process.pid}/task").iterdir(), key=lambda t: int(t.name))
    worker = next(each for each in threads if (each / "comm").read_text() == "worker\n")
    until(lambda: int((worker / "stat").read_text().split()[13]) >= 20)  # hundredths of a second
    seize, interrupt, detach, any_thread = 0x4206, 0x4207, 17, 0x40000000
    ptrace = ctypes.CDLL(None).ptrace
    if ptrace(seize, int(worker.name), None, None) != 0:
        pytest.skip("ptrace is not allowed here")
    try:
        assert ptrace(interrupt, int(worker.name), None, None) == 0
        os.waitpid(int(worker.name), any_thread)
        yield
    finally:
        ptrace(detach, int(worker.name), None, None)


@pytest.mark.parametrize("path, leaves", [("/v1/solve", False), ("/v1/batch", False),
                                          ("/v1/solve", True)], ids=["solve", "batch", "departed"])
def test_a_worker_far_past_its_deadline_shows_everywhere(serve, path, leaves):
    server = serve(GRID, "--workers", 1, env={"TRANSSHIPD_MAX_OVERRUN_MS": "200"})
    body = {**ENDLESS, "timeout_ms": 300_000 if leaves else 4000}
    with holding(server, {"requests": [body]} if "batch" in path else body, path=path) as running:
        with stuck_worker(server):
            if leaves:
                running.close()
            until(lambda: server.get("/readyz").status == 503)
            record = server.wait_for("worker_overdue", level="error", path=path, worker=0)
            now = metrics(server)
            assert (now["workers_overdue"], now["overdue_requests_total"]) == (1, 1)
            assert now["ready"] == 0
            assert leaves or receive(running).status == 504
            until(lambda: server.get("/healthz").status == 503)
    ending = server.wait_for("request", request_id=record["request_id"])
    assert ending["status"] == (499 if leaves else 504)
    until_metric(server, "workers_overdue", 0)
    assert [server.get(probe).status for probe in ["/healthz", "/readyz"]] == [200, 200]


def test_clients_that_leave_together_are_all_logged_as_gone(serve):
    server = serve(GRID, "--workers", 1)
    with holding(server, padded(ENDLESS)):
        waiting = [server.send("POST", "/v1/solve", padded(ENDLESS)) for _ in range(8)]
        until_metric(server, 'queue_depth{lane="large"}', 8)
        for each in waiting:
            each.close()
    server.wait_for("request", 9, path="/v1/solve")
    assert {each["status"] for each in server.events("request", path="/v1/solve")} == {499}


def test_a_deadline_that_a_glance_gets_wrong_makes_no_worker_overdue(serve):
    server = serve(GRID, "--workers", 1, "--max-overrun-ms", 1000)
    later = json.dumps({**ENDLESS, "timeout_ms": 2500})
    batch = f'{{"requests": [{json.dumps({**TINY, "timeout_ms": 1})}, {later}]}}'
    assert server.post("/v1/batch", batch).status == 200
    assert not server.events("worker_overdue")


@pytest.mark.large
def test_a_log_that_nobody_reads_stops_nothing():
    with subprocess.Popen([BINARY, "serve", "grid:2x2", "--listen", "127.0.0.1:0"],
                          stderr=subprocess.PIPE, env=environment()) as process:
        try:
            listening = next(each for each in map(json.loads, process.stderr) if "url" in each)
            address = listening["url"].removeprefix("http://")
            with closing(HTTPConnection(address, timeout=PATIENCE)) as connection:
                for path in ["/" + "x" * 1000] * 2500 + ["/metrics"]:
                    connection.request("GET", path)
                    text = connection.getresponse().read().decode()
            assert re.search(r"^transshipd_dropped_log_records_total [1-9]", text, re.MULTILINE)
            process.terminate()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
