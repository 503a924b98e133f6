"""The limits on all the memory that requests cause."""
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from harness import receive, run
from serving import (GRID, TINY, assert_limit, head, in_container, metrics, padded, peak_bytes, raw,
                     read_response, replace, until, until_metric)

MIB = 1 << 20
WITH_POTENTIALS = {"supply": {"0": 1}, "demand": {"9999": 1}, "include": ["potentials"]}


def table(rows):
    """On a grid of 100 x 100, a row takes 80 kB as numbers and about 35 kB as text."""
    return {"from": [0] * rows}


def all_at_once(server, calls):
    with ThreadPoolExecutor(len(calls)) as clients:
        return list(clients.map(lambda call: server.post(*call), calls))


def unfinished_upload(server, size):
    before = metrics(server)["buffered_bytes"]
    client = raw(server, head(size + 1) + padded(TINY, size))
    until_metric(server, "buffered_bytes", before + size)
    return client


def with_room(serve, graph, room, *flags):
    """The limit is found by trial, so that this runs under the sanitizers too."""
    probe = serve(graph, "--max-memory-bytes", "256M")
    overhead = 256 * MIB - int(metrics(probe)["memory_room_bytes"])
    return serve(graph, "--max-memory-bytes", overhead + room, *flags)


@pytest.mark.parametrize("path, body", [
    ("/v1/distances", table(20)), ("/v1/batch", {"requests": [WITH_POTENTIALS] * 20}),
    ("/v1/solve", padded(TINY, 400_000))], ids=["answer", "batch", "body"])
def test_what_can_never_fit_is_too_large_whatever_others_hold(serve, path, body):
    server = serve("grid:100x100", "--workers", 2, "--max-buffered-bytes", "300K")
    for held in [100, 200_000]:
        with unfinished_upload(server, held):
            assert_limit(server.post(path, body), 413, "max-buffered-bytes", 307_200)
        until_metric(server, "buffered_bytes", 0)


def test_a_chunked_body_that_can_never_fit_is_too_large_too(serve):
    server = serve("grid:5x5", "--max-buffered-bytes", "300K")
    with unfinished_upload(server, 200_000):
        connection = server.connect()
        connection.request("POST", "/v1/solve", (b" " * 4000 for _ in range(100)))
        assert_limit(receive(connection), 413, "max-buffered-bytes", 307_200)


@pytest.mark.parametrize("path, body", [
    ("/v1/distances", table(6)), ("/v1/batch", {"requests": [WITH_POTENTIALS] * 2})])
def test_what_fits_alone_is_told_to_try_again(serve, path, body):
    server = serve("grid:100x100", "--workers", 2, "--max-buffered-bytes", "300K")
    with unfinished_upload(server, 200_000):
        assert_limit(server.post(path, body), 503, "max-buffered-bytes", 307_200)
    until_metric(server, "buffered_bytes", 0)
    # Its own body does not stand in its answer's way.
    assert server.post(path, padded(body, 200_000)).status == 200


@pytest.mark.large
def test_batches_stay_within_the_buffered_bytes(serve):
    server = serve("grid:100x100", "--workers", 1, "--max-buffered-bytes", "32M")
    before = peak_bytes(server)
    responses = all_at_once(server, [("/v1/batch", {"requests": [WITH_POTENTIALS] * 120})] * 40)
    served = [each.json["results"] for each in responses if each.status == 200]
    assert {each.status for each in responses} <= {200, 503} and served
    assert all([result["cost"] for result in results] == [198] * 120 for results in served)
    assert peak_bytes(server) - before < 96 * MIB
    until_metric(server, "buffered_bytes", 0)


@pytest.mark.large
def test_a_container_refuses_before_it_is_killed(serve):
    server = serve("grid:100x100", "--workers", 4, wrapper=in_container(128 * MIB))
    calls = [("/v1/distances", table(300)), ("/v1/solve", padded(TINY, 20 * MIB)),
             ("/v1/batch", {"requests": [WITH_POTENTIALS] * 200})]
    for _ in range(3):
        assert {each.status for each in all_at_once(server, calls * 8)} <= {200, 503}
    assert peak_bytes(server) < 128 * MIB
    for call in calls:
        until(lambda: server.post(*call).status == 200)
    with unfinished_upload(server, 100_000):
        too_large = server.post("/v1/distances", table(1500))
        assert (too_large.status, too_large.json["setting"]) == (413, "max-memory-bytes")
    assert peak_bytes(server) < 128 * MIB


@pytest.mark.large
def test_a_setting_beats_the_cgroup(serve):
    server = serve("grid:100x100", "--max-memory-bytes", "2G", wrapper=in_container(64 * MIB))
    assert len(server.post("/v1/distances", table(1500)).json["distances"]) == 1500


@pytest.mark.large
@pytest.mark.parametrize("prepared", [False, True], ids=["source", "index"])
def test_the_index_is_taken_off_the_room(serve, tmp_path, prepared):
    index = tmp_path / "grid.index"
    run("prepare", "grid:200x200", "-o", index)
    small, large = (metrics(serve(graph, "--max-memory-bytes", "256M"))["memory_room_bytes"]
                    for graph in ["grid:2x2", index if prepared else "grid:200x200"])
    assert 0.8 < (small - large) / index.stat().st_size < 2.5


def test_idle_workspaces_give_way(serve):
    server = with_room(serve, GRID, 32 * MIB, "--workers", 6, "--max-buffered-bytes", "1G")
    dense = {"supply": [node % 5 - 2 for node in range(10_000)], "epsilon": 0.5, "include": []}
    room = metrics(server)["memory_room_bytes"]
    until(lambda: all_at_once(server, [("/v1/solve", dense)] * 6) and
          metrics(server)["memory_held_bytes"] > room / 2)
    with unfinished_upload(server, int(room * 0.6)):
        assert metrics(server)["memory_held_bytes"] <= room
    until_metric(server, "buffered_bytes", 0)
    assert server.post("/v1/solve", dense).status == 200


@pytest.mark.large
def test_connections_count_and_probes_still_pass(serve):
    server = serve("grid:5x5", "--max-memory-bytes", "48M")
    probe = b"GET /v1/graph HTTP/1.1\r\nHost: test\r\n\r\n"
    with ExitStack() as held:
        responses = (read_response(held.enter_context(raw(server, probe))) for _ in range(400))
        refused = next(each for each in responses if each.status != 200)
        assert (refused.status, refused.json["setting"]) == (503, "max-memory-bytes")
        assert server.get("/healthz").status == 200
    until(lambda: server.post("/v1/solve", TINY).status == 200)


def chain(nodes):
    return "source,target,cost\n" + "".join(f"{n},{n + 1},1\n" for n in range(nodes - 1))


@pytest.mark.large
def test_a_reload_that_does_not_fit_fails_and_the_old_graph_serves(serve, tmp_path):
    lanes = tmp_path / "lanes.csv"
    lanes.write_text(chain(10))
    server = serve(lanes, "--workers", 1, wrapper=in_container(96 * MIB))
    replace(lanes, chain(1_000_000))
    server.process.send_signal(signal.SIGHUP)
    until(lambda: server.events("reloaded") + server.events("reload_failed"))
    assert peak_bytes(server) < 96 * MIB
    assert "memory" in server.wait_for("reload_failed")["message"]
    assert server.post("/v1/solve", TINY).json["cost"] == 6
    replace(lanes, chain(20_000))
    server.process.send_signal(signal.SIGHUP)
    assert server.wait_for("reloaded")["nodes"] == 20_000


@pytest.mark.large
def test_a_reload_waits_for_the_memory_that_requests_hold(serve):
    server = serve(GRID, "--workers", 1, "--max-memory-bytes", "96M", "--max-buffered-bytes", "1G")
    room = metrics(server)["memory_room_bytes"]
    with unfinished_upload(server, int(room * 0.7)):
        server.process.send_signal(signal.SIGHUP)
        server.wait_for("loading", phase="waiting for memory")
    server.wait_for("reloaded")
    until(lambda: metrics(server)["memory_room_bytes"] == pytest.approx(room, rel=0.05))


@pytest.mark.large
def test_what_cannot_fit_beside_the_oracles_tables_is_too_large(serve):
    server = with_room(serve, GRID, 64 * MIB, "--workers", 1, "--max-buffered-bytes", "1G")
    body = padded(TINY, 45 * MIB)
    assert server.post("/v1/solve", body).status == 200
    for oracle in ["spanner", "emulator", "electrical"]:
        assert server.post("/v1/solve", {**TINY, "method": "mw", "oracle": oracle}).status == 200
    refused = server.post("/v1/solve", body)
    assert (refused.status, refused.json["setting"]) == (413, "max-memory-bytes")
    assert server.post("/v1/solve", padded(TINY, refused.json["limit"] - 3 * MIB)).status == 200
    server.process.send_signal(signal.SIGHUP)
    server.wait_for("reloaded")
    assert server.post("/v1/solve", body).status == 200


def test_a_server_without_room_is_not_ready(serve):
    server = serve("grid:5x5", "--max-memory-bytes", "16M")
    refused = server.get("/readyz")
    assert refused.status == 503 and "--max-memory-bytes" in refused.json["detail"]
    assert metrics(server)["ready"] == 0 and server.get("/healthz").status == 200
