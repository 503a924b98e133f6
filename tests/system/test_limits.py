"""The server's limits on bodies, memory, connections and time, and on graph files."""
import gzip
import resource
import select
import signal
import socket
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from harness import Server, receive, run
from serving import (TINY, assert_limit, head, metrics, padded, raw, read_response, until,
                     until_metric)

PROBE = b"GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n"


@pytest.fixture(scope="module")
def server():
    with Server("grid:100x100", "--workers", 1, "--max-body-bytes", "200K",
                "--max-buffered-bytes", "300K") as running:
        yield running


def post_in_chunks(server, body):
    connection = server.connect()
    connection.request("POST", "/v1/solve", (body[i:i + 5000] for i in range(0, len(body), 5000)))
    return receive(connection)


@pytest.mark.parametrize("post", [lambda server, body: server.post("/v1/solve", body),
                                  post_in_chunks], ids=["declared", "chunked"])
def test_body_size(server, post):
    assert post(server, padded(TINY, 204_800)).json["cost"] == 6
    assert assert_limit(post(server, padded(TINY, 204_801)), 413, "max-body-bytes",
                        204_800) == 204_801
    # A client that is still sending when it is refused must get to read why.
    assert_limit(post(server, padded(TINY, 20_000_000)), 413, "max-body-bytes", 204_800)


def test_a_client_that_asks_first_is_answered_first(server):
    with raw(server, head(2 ** 60, "Expect: 100-continue")) as client:
        assert assert_limit(read_response(client), 413, "max-body-bytes", 204_800) == 2 ** 60
    body = padded(TINY)
    with raw(server, head(len(body), "Expect: 100-continue")) as client:
        assert client.recv(100).startswith(b"HTTP/1.1 100 ")
        client.sendall(body)
        assert read_response(client).json["cost"] == 6


def test_bodies_share_the_buffered_bytes(server):
    body = padded(TINY, 200_000)
    with raw(server, head(len(body)) + body[:-1]) as first:
        until_metric(server, "buffered_bytes", len(body) - 1)
        assert_limit(server.post("/v1/solve", body), 503, "max-buffered-bytes", 307_200)
        assert server.post("/v1/solve", TINY).json["cost"] == 6
        first.sendall(body[-1:])
        assert read_response(first).json["cost"] == 6
    assert server.post("/v1/solve", body).json["cost"] == 6


def test_an_answer_that_could_never_be_buffered(server):
    refused = server.post("/v1/distances", {"from": list(range(20))})
    assert_limit(refused, 413, "max-buffered-bytes", 307_200)


def test_an_abandoned_upload_gives_its_memory_back(server):
    raw(server, head(200_000) + b" " * 100_000).close()
    server.wait_for("request", status=499, bytes_in=100_000)
    assert metrics(server)["buffered_bytes"] == 0


@pytest.mark.parametrize("data, status", [
    (b"POST /v1/solve HTTP/1.1\r\nHost: test\r\nContent-Length: -1\r\n\r\n", 400),
    (b"POST /v1/solve HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n", 400),
    (b"POST /v1/solve HTTP/1.1\r\nHost: test\r\n\r\n", 400),
    (head(2, "Content-Encoding: gzip") + b"{}", 400),
    (b"GET /healthz HTTP/9.9\r\n\r\n", 505),
    (b"GET /v1/solve HTTP/1.1\r\nHost: test\r\n\r\n", 405),
    (b"GET /healthz%00 HTTP/1.1\r\nHost: test\r\n\r\n", 404),
])
def test_odd_http_is_refused_and_the_server_goes_on(server, data, status):
    with raw(server, data) as client:
        assert read_response(client).status == status
    assert server.post("/v1/solve", TINY).json["cost"] == 6


def test_requests_follow_each_other_on_one_connection(server):
    body = padded(TINY)
    last = b"HEAD /healthz HTTP/1.1\r\nHost: test\r\nConnection: close\r\n\r\n"
    with raw(server, (head(len(body)) + body + head(1) + b"?") * 2 + last) as client:
        text = client.makefile("rb").read()
    statuses = [int(part[:3]) for part in text.split(b"HTTP/1.1 ")[1:]]
    assert statuses == [200, 400, 200, 400, 200] and text.endswith(b"\r\n\r\n")


def test_connections(serve):
    server = serve("grid:5x5", "--max-connections", 2)
    with ExitStack() as held:
        for _ in range(2):
            assert read_response(held.enter_context(raw(server, PROBE))).status == 200
        assert_limit(server.post("/v1/solve", TINY), 503, "max-connections", 2)
        assert server.get("/readyz").status == 200
        assert metrics(server)['refusals_total{setting="max-connections"}'] == 1
        # These fill every place for refusals too, so the probe waits until the test hangs up.
        for _ in range(80):
            held.enter_context(raw(server))
        last = raw(server, PROBE)
    with last:
        assert read_response(last).status == 200
    until(lambda: server.post("/v1/solve", TINY).status == 200)


@pytest.mark.parametrize("data, answers", [(PROBE, 1), (PROBE * 3, 3), (PROBE + PROBE[:5], 1),
                                           (PROBE[:5], 0), (PROBE[:-2], 0), (head(9) + b"{", 0)],
                         ids=["whole", "three", "and a start", "line", "headers", "body"])
def test_a_close_that_arrives_with_the_last_bytes_frees_the_place(serve, data, answers):
    server = serve("grid:5x5", "--client-timeout-ms", 10_000_000, "--idle-timeout-ms", 10_000_000)
    with raw(server) as client:
        until_metric(server, "connections", 2)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_CORK, 1)  # one packet has both
        client.sendall(data)
        client.shutdown(socket.SHUT_WR)
        assert client.makefile("rb").read().count(b"HTTP/1.1 200 ") == answers
    until_metric(server, "connections", 1)


@pytest.mark.parametrize("fields", [
    ["Cookie: a=" + "b" * 65_000], ["Cookie: " + "a=b; " * 13_000], ["X-Long: " + "b" * 65_000],
    [f"X-{n:03}: " + "b" * 320 for n in range(198)],
], ids=["one cookie", "many cookies", "one field", "many fields"])
def test_headers_may_take_64_kib(server, fields):
    body = padded(TINY, 100_000)
    with raw(server) as client:
        for _ in range(2):
            client.sendall(head(len(body), *fields) + body)
            assert read_response(client).json["cost"] == 6


def test_longer_headers_are_refused(server):
    with raw(server, head(0, "Cookie: a=" + "b" * 82_000)) as client:
        assert read_response(client).status == 431


def test_a_query_takes_no_more_room_than_its_length(server):
    assert server.get("/healthz?" + "a&" * 30_000).status == 200


def test_a_request_that_libmicrohttpd_gives_up_on_is_ended(serve):
    """The NUL hides the query from the server, so libmicrohttpd runs out of room for it."""
    server = serve("grid:5x5")
    raw(server, b"GET /v1/graph\0?" + b"a&" * 3000 + b" HTTP/1.1\r\nHost: test\r\n\r\n").close()
    assert server.get("/healthz").status == 200
    until_metric(server, "connections", 1)
    server.process.send_signal(signal.SIGTERM)
    assert server.wait() == 0 and server.wait_for("draining")["requests"] == 0


@pytest.mark.parametrize("start", [b"POST /v1/solve HTTP/1.1\r\nX-Slow: ", head(100_000)],
                         ids=["headers", "body"])
def test_a_client_that_trickles(serve, start):
    server = serve("grid:5x5", "--client-timeout-ms", 150)
    with raw(server, start) as client:
        while not select.select([client], [], [], 0.02)[0]:
            client.sendall(b" ")
        assert_limit(read_response(client), 408, "client-timeout-ms", 150)
    assert server.wait_for("slow_client")["setting"] == "client-timeout-ms"


def test_silent_and_idle_connections_are_closed(serve):
    server = serve("grid:5x5", "--client-timeout-ms", 300, "--idle-timeout-ms", 100)
    with raw(server) as silent, raw(server, PROBE) as idle:
        assert read_response(idle).status == 200
        assert (idle.recv(1), silent.recv(1)) == (b"", b"")


@pytest.mark.parametrize("reads, status", [(False, 408), (True, 200)], ids=["stalled", "steady"])
def test_a_client_must_keep_reading(serve, reads, status):
    server = serve("grid:100x100", "--client-timeout-ms", 1000)
    body = padded({"from": [0] * 300})  # 10 MB, more than the kernel will buffer
    with socket.socket() as client:
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        client.connect(("127.0.0.1", server.port))
        client.sendall(head(len(body), "Connection: close").replace(b"solve", b"distances") + body)
        while reads and client.recv(200_000, socket.MSG_WAITALL):
            time.sleep(0.04)
        assert server.wait_for("request", path="/v1/distances")["status"] == status
    assert metrics(server)["buffered_bytes"] == 0


def test_a_slow_but_steady_upload_is_served(serve):
    server = serve("grid:5x5", "--client-timeout-ms", 1000)
    with raw(server, head(1_000_000) + padded(TINY, 50_000)) as client:
        for _ in range(19):
            time.sleep(0.07)
            client.sendall(b" " * 50_000)
        assert read_response(client).json["cost"] == 6


@pytest.mark.large
def test_a_dense_request_on_a_million_nodes_fits_the_defaults(serve, tmp_path):
    star = tmp_path / "star.csv"
    star.write_text("source,target,cost\n" + "".join(f"0,{n},1\n" for n in range(1, 1_000_000)))
    amounts = ",".join(["0.12345678901234567"] * 500_000)
    nothing = ",".join(["0.00000000000000000"] * 500_000)
    body = f'{{"supply": [{amounts},{nothing}], "demand": [{nothing},{amounts}], "include": []}}'
    answer = serve(star, "--workers", 1).post("/v1/solve", body).json
    assert answer["cost"] == pytest.approx(999_999 * 0.12345678901234567)


@pytest.mark.large  # sanitizers need the address space
def test_running_out_of_memory_fails_one_request(serve):
    server = serve("grid:100x100", "--workers", 1)
    assert server.post("/v1/solve", TINY).json["cost"] == 6
    pages = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[0])
    room = pages * resource.getpagesize() + (20 << 20)
    resource.prlimit(server.process.pid, resource.RLIMIT_AS, (room, room))
    for path, body in [("/v1/solve", padded(TINY, 60 << 20)),
                       ("/v1/distances", {"from": [0] * 1500})]:
        problem = server.post(path, body).json
        assert problem["code"] == "overloaded" and "out of memory" in problem["detail"]
        assert server.post("/v1/solve", TINY).json["cost"] == 6


@pytest.mark.parametrize("name, content, flags, setting", [
    ("huge.gr", b"p sp 4000000000 1\na 1 2 1\n", [], "max-nodes"),
    ("wide.csv", b"source,target,cost\na,b,1\nb,c,1\n", ["--max-edges", 1], "max-edges"),
    ("long.gr.gz", gzip.compress(b"c\n" * 100_000), ["--max-graph-bytes", "64K"],
     "max-graph-bytes"),
    pytest.param("endless.gr.gz", gzip.compress((b"c" * 9999 + b"\n") * 1000) * 1000, [],
                 "max-graph-bytes", marks=pytest.mark.large),
], ids=lambda value: value if isinstance(value, str) else "")
def test_graph_files_of_absurd_size(tmp_path, name, content, flags, setting):
    (tmp_path / name).write_bytes(content)
    done = run("serve", tmp_path / name, "--listen", "127.0.0.1:0", *flags)
    assert done.returncode == 1 and name in done.stderr and setting in done.stderr
