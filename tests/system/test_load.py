"""The queue, the workers and the interruption of work. ThreadSanitizer runs these too."""
import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from harness import Server, receive
from serving import (ENDLESS, GRID, TINY, assert_limit, holding, metrics, padded, unanswered, until,
                     until_metric)

SMALL_LANE, LARGE_LANE = 'queue_depth{lane="small"}', 'queue_depth{lane="large"}'


@pytest.fixture(scope="module")
def one_worker():
    with Server(GRID, "--workers", 1, "--queue", 2) as server:
        yield server


@pytest.fixture
def server(one_worker):
    """Idle before each test, and left holding nothing after it."""
    yield one_worker
    idle = ["workers_busy", SMALL_LANE, LARGE_LANE]
    until(lambda: not any(map(metrics(one_worker).get, idle)))
    until_metric(one_worker, "buffered_bytes", 0)


def plan(response):
    assert response.status == 200, response.body
    return {key: value for key, value in response.json.items() if key != "stats"}


def test_a_full_queue_refuses_at_once_and_serves_what_it_took(server):
    refusals = metrics(server)['refusals_total{setting="queue"}']
    with holding(server, padded(ENDLESS)) as running:
        waiting = [server.send("POST", "/v1/solve", padded(TINY)) for _ in range(2)]
        until_metric(server, LARGE_LANE, 2)
        refused = server.post("/v1/solve", padded(TINY))
        assert assert_limit(refused, 503, "queue", 2) == 3
        assert refused.json["code"] == "overloaded" and int(refused.headers["Retry-After"]) > 0
        assert all(map(unanswered, [running, *waiting]))
    assert [receive(each).json["cost"] for each in waiting] == [6, 6]
    assert metrics(server)['refusals_total{setting="queue"}'] == refusals + 1


def test_probes_and_small_requests_pass_a_busy_worker_and_a_full_lane(server):
    with holding(server, padded(ENDLESS)) as running:
        waiting = [server.send("POST", "/v1/solve", padded(ENDLESS)) for _ in range(2)]
        until_metric(server, LARGE_LANE, 2)
        for path in ["/healthz", "/readyz", "/metrics", "/openapi.json", "/", "/v1/graph"]:
            assert server.get(path).status == 200
        assert server.post("/v1/solve", TINY).json["cost"] == 6
        assert all(map(unanswered, [running, *waiting]))
        for each in waiting:
            each.close()


def test_long_work_in_short_bodies_starves_nobody(server):
    restarts = metrics(server)["restarted_requests_total"]
    with holding(server, ENDLESS), closing(server.send("POST", "/v1/solve", ENDLESS)) as second:
        until_metric(server, SMALL_LANE, 1)
        assert server.post("/v1/solve", TINY).json["cost"] == 6
        assert unanswered(second)
        assert metrics(server)["restarted_requests_total"] == restarts + 1


def test_a_deadline_gives_the_best_certified_answer(server):
    tries = (server.post("/v1/solve", {**ENDLESS, "timeout_ms": 100 << n}) for n in range(10))
    answer = next(response for response in tries if response.status != 504).json
    optimum = server.post("/v1/solve", {"supply": ENDLESS["supply"], "demand": ENDLESS["demand"],
                                        "epsilon": 0}).json["cost"]
    assert answer["status"] == "timeout"
    assert 0 <= answer["lower_bound"] < optimum <= answer["cost"]


def test_a_deadline_counts_the_wait_in_the_queue(server):
    with holding(server, padded(ENDLESS)) as running:
        late = server.post("/v1/solve", padded({**TINY, "timeout_ms": 30}))
        assert (late.status, late.json["code"], late.json["limit"]) == (504, "timeout", 30)
        assert unanswered(running)


def test_a_long_wait_is_refused_before_it_becomes_a_timeout(serve):
    server = serve(GRID, "--workers", 1, "--max-queue-ms", 20)
    with holding(server, padded(ENDLESS)):
        patient = server.send("POST", "/v1/solve", padded({**TINY, "timeout_ms": 300_000}))
        refused = server.post("/v1/solve", padded({**TINY, "timeout_ms": 2000}))
        assert assert_limit(refused, 503, "max-queue-ms", 20) > 100
    assert receive(patient).json["cost"] == 6


def test_the_server_caps_the_deadline(serve):
    capped = serve(GRID, "--max-timeout-ms", 50, "--workers", 1).post("/v1/solve", ENDLESS).json
    assert capped["status"] == "timeout" or capped["setting"] == "max-timeout-ms"


@pytest.mark.parametrize("reset", [False, True], ids=["close", "reset"])
@pytest.mark.parametrize("path, body", [("/v1/solve", ENDLESS),
                                        ("/v1/batch", {"requests": [ENDLESS] * 5})])
def test_a_departed_client_stops_its_work(server, path, body, reset):
    before = len(server.events("request", status=499))
    with holding(server, body, path=path) as connection:
        if reset:
            connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    assert server.wait_for("request", before + 1, status=499)["path"] == path
    assert metrics(server)["workers_busy"] == 0


def test_a_departed_client_gives_up_its_place_in_the_queue(server):
    with holding(server, padded(ENDLESS)) as running:
        with closing(server.send("POST", "/v1/solve", padded(TINY))):
            until_metric(server, LARGE_LANE, 1)
        until_metric(server, LARGE_LANE, 0)
        assert unanswered(running)


def test_a_client_that_closes_its_sending_half_is_told_why_the_work_stopped(server):
    with holding(server, ENDLESS) as connection:
        connection.sock.shutdown(socket.SHUT_WR)
        assert "connection was closed" in receive(connection).json["detail"]


def test_a_batch_uses_every_worker_and_one_place_in_the_queue(serve):
    server = serve(GRID, "--workers", 3, "--queue", 1)
    with holding(server, {"requests": [ENDLESS] * 20}, busy=3, path="/v1/batch"):
        assert metrics(server)[LARGE_LANE] == 1
        assert_limit(server.post("/v1/batch", {"requests": [TINY]}), 503, "queue", 1)


def test_plans_do_not_depend_on_what_else_is_running(serve):
    amounts = {"supply": {str(node): node % 7 for node in range(49)},
               "demand": {str(node): 3 for node in range(49)}, "epsilon": 0.2}
    variants = [{"method": method} for method in ["auto", "boost", "simplex"]]
    variants += [{"method": "mw", "oracle": oracle} for oracle in
                 ["electrical", "mst", "spanner", "emulator", "lattice", "shifted-grids"]]
    variants += [{"edges": [{"edge": 3, "closed": True}]}, {"balance": "partial"}]
    bodies = [{**amounts, **variant} for variant in variants]
    alone, crowded = serve("grid:7x7", "--workers", 1), serve("grid:7x7", "--workers", 4)
    expected = [plan(alone.post("/v1/solve", body)) for body in bodies]
    with ThreadPoolExecutor(8) as clients:
        # Four at a time ask for each oracle, which none has built yet.
        plans = list(clients.map(lambda body: plan(crowded.post("/v1/solve", body)),
                                 [body for body in bodies for _ in range(4)]))
    assert plans == [each for each in expected for _ in range(4)]
    results = crowded.post("/v1/batch", {"requests": bodies}).json["results"]
    assert [result["flows"] for result in results] == [each["flows"] for each in expected]


def test_a_burst_gets_answers_and_refusals_only(server):
    with ThreadPoolExecutor(16) as clients:
        responses = list(clients.map(lambda n: server.post("/v1/solve", padded(TINY, 100 * n)),
                                     range(200)))
    outcomes = {(each.status, each.json.get("cost"), each.json.get("code")) for each in responses}
    assert (200, 6, None) in outcomes
    assert outcomes <= {(200, 6, None), (503, None, "overloaded")}
