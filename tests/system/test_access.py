"""Tokens, TLS and the listening address."""
import http.client
import os
import re
import signal
import ssl
import time
from contextlib import ExitStack
from urllib.parse import urljoin

import pytest

from harness import Server, run
from serving import (ENDLESS, GRID, TINY, assert_limit, head, holding, make_certificate, namespace,
                     padded, raw, read_response, replace, thread_state, until, until_metric)

TOKEN = "correct-horse-battery"
OPEN_PATHS = {"/healthz", "/readyz", "/"}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    path = tmp_path_factory.mktemp("guarded") / "token"
    path.write_text(f"\ufeff{TOKEN}\r\n", encoding="utf-8")
    with Server("grid:5x5", "--token-file", path, "--log-level", "debug") as server:
        yield server


def test_every_route_but_the_probes_and_the_page_needs_the_token(guarded):
    paths = guarded.get("/openapi.json", bearer(TOKEN)).json["paths"]
    assert {"/v1/solve", "/metrics", *OPEN_PATHS} <= set(paths)
    for path, operations in {**paths, "/no/such/route": ["get"]}.items():
        for method in map(str.upper, operations):
            response = guarded.request(method, path, {} if method == "POST" else None)
            if path in OPEN_PATHS:
                assert response.status == 200
                continue
            assert (response.status, response.json["code"]) == (401, "unauthorized"), path
            assert response.headers["WWW-Authenticate"] == 'Bearer realm="transshipd"'
            assert guarded.request(method, path, None, bearer(TOKEN)).status != 401
    script = re.search(r'src="([^"]+\.js)"', guarded.get("/").body.decode())[1]
    assert guarded.get(urljoin("/", script)).status == 200


@pytest.mark.parametrize("header, status", [
    (f"Bearer {TOKEN}", 200), (f"bearer  {TOKEN}", 200), (f"Bearer {TOKEN} ", 200),
    (f"Bearer {TOKEN[:-1]}", 401), (f"Bearer {TOKEN * 2}", 401), (f"Bearer {TOKEN.upper()}", 401),
    (f"Bearer {TOKEN} more", 401), (f"Basic {TOKEN}", 401), (TOKEN, 401), ("Bearer ", 401),
])
def test_only_the_token_admits(guarded, header, status):
    assert guarded.post("/v1/solve", TINY, {"Authorization": header}).status == status


def test_a_large_body_without_the_token_still_learns_why(guarded):
    assert guarded.post("/v1/solve", padded(TINY, 20_000_000)).json["code"] == "unauthorized"


def test_the_token_stays_out_of_the_log(guarded):
    guarded.get(f"/v1/graph?token={TOKEN}", {**bearer(TOKEN), "X-Request-Id": "last"})
    guarded.wait_for("request", request_id="last")
    assert TOKEN not in "".join(guarded.lines)


def test_sighup_changes_the_token_unless_the_file_is_bad(serve, tmp_path):
    path = tmp_path / "token"
    path.write_text("first")
    server = serve("grid:5x5", "--token-file", path)
    for count, text in enumerate(["second", ""], 1):
        replace(path, text)
        server.process.send_signal(signal.SIGHUP)
        server.wait_for("reloaded", count)
        statuses = [server.get("/v1/graph", bearer(each)).status for each in ["first", "second"]]
        assert statuses == [401, 200]
    assert len(server.events("token_kept")) == 1


def test_a_token_is_revoked_while_a_graph_loads(serve, tmp_path):
    (tmp_path / "token").write_text("first")
    os.mkfifo(tmp_path / "lanes.csv")
    server = serve(tmp_path / "lanes.csv", "--token-file", tmp_path / "token", ready=False)
    server.wait_for("loading")
    replace(tmp_path / "token", "second")
    server.process.send_signal(signal.SIGHUP)
    until(lambda: server.get("/metrics", bearer("first")).status == 401)
    assert server.get("/metrics", bearer("second")).status == 200


def test_a_reload_warns_of_a_token_that_systemd_has_copied(serve, tmp_path):
    (tmp_path / "token").write_text("first")
    for folder, warnings in [(tmp_path, 1), (tmp_path / "tok", 0)]:
        server = serve("grid:2x2", "--token-file", tmp_path / "token",
                       env={"CREDENTIALS_DIRECTORY": str(folder)})
        server.process.send_signal(signal.SIGHUP)
        server.wait_for("reloaded")
        assert len(server.events("credential_copy", path=str(tmp_path / "token"))) == warnings


@pytest.mark.parametrize("text", [None, "", " \n", "two words"])
def test_a_bad_token_file_stops_the_start(tmp_path, text):
    if text is not None:
        (tmp_path / "token").write_text(text)
    done = run("serve", "--listen", "127.0.0.1:0", "--token-file", tmp_path / "token")
    assert done.returncode == 1 and "token-file" in done.stderr and "listening" not in done.stderr


def test_listening_beyond_loopback_without_a_token_warns(serve, tmp_path):
    alone = namespace("--net")  # where nobody can reach it
    (tmp_path / "token").write_text(TOKEN)
    exposed = ["grid:2x2", "--listen", "0.0.0.0:0"]
    assert [each["level"] for each in serve(*exposed, wrapper=alone).events("no_token")] == ["warn"]
    assert not serve(*exposed, "--token-file", tmp_path / "token", wrapper=alone).events("no_token")
    assert not serve("grid:2x2").events("no_token")


def test_an_address_in_use_is_not_shared(guarded):
    done = run("serve", "--listen", f"127.0.0.1:{guarded.port}")
    assert done.returncode == 1 and "Address already in use" in done.stderr


def test_tls(serve, tmp_path):
    flags, context = make_certificate(tmp_path)
    server = serve(GRID, "--workers", 1, "--max-body-bytes", "1M", *flags, tls=context)
    assert server.url.startswith("https://")
    assert server.post("/v1/solve", padded(TINY, 1_000_000)).json["cost"] == 6
    assert server.post("/v1/solve", padded(TINY, 9_000_000)).json["code"] == "too_large"
    assert len(server.post("/v1/distances", {"from": [0] * 5}).json["distances"][4]) == 10_000
    with holding(server, ENDLESS):
        assert run("health", "--listen", f"127.0.0.1:{server.port}", *flags).returncode == 0
    server.wait_for("request", status=499)
    server.tls = None
    with pytest.raises((http.client.HTTPException, ConnectionError)):
        server.get("/healthz")


def client_hello(context):
    outgoing = ssl.MemoryBIO()
    with pytest.raises(ssl.SSLWantReadError):
        context.wrap_bio(ssl.MemoryBIO(), outgoing, server_hostname="127.0.0.1").do_handshake()
    return outgoing.read()


def stays_asleep(server):
    """A spinning thread is runnable all the time, however busy the machine is."""
    return all(time.sleep(0.001) or thread_state(server.process.pid) == "S" for _ in range(5))


@pytest.mark.parametrize("sent", [1, 100, None], ids=["a byte", "part of a hello", "a hello"])
def test_the_loop_sleeps_while_handshakes_wait_for_their_clients(serve, tmp_path, sent):
    flags, context = make_certificate(tmp_path)
    server = serve("grid:5x5", "--client-timeout-ms", 10_000_000, *flags, tls=context)
    with ExitStack() as held:
        clients = [held.enter_context(raw(server, client_hello(context)[:sent])) for _ in range(3)]
        until_metric(server, "connections", 4)
        until(lambda: stays_asleep(server))
        assert server.post("/v1/solve", TINY).json["cost"] == 6
        clients[0].close()
        until_metric(server, "connections", 3)
        server.stop()


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_slow_clients_under_tls(serve, tmp_path, version):
    flags, context = make_certificate(tmp_path)
    context.maximum_version = version
    server = serve("grid:5x5", "--client-timeout-ms", 1000, *flags)
    with raw(server, b"\x16") as stalled:
        with context.wrap_socket(raw(server), server_hostname="127.0.0.1") as client:
            client.sendall(head(100))
            assert_limit(read_response(client), 408, "client-timeout-ms", 1000)
        assert stalled.recv(1) == b""


def test_sighup_changes_the_certificate_unless_the_files_are_bad(serve, tmp_path):
    flags, first = make_certificate(tmp_path)
    server = serve("grid:5x5", *flags, tls=first)
    begun = server.send("GET", "/healthz")
    begun.getresponse().read()
    _, server.tls = make_certificate(tmp_path)
    for count in [1, 2]:
        server.process.send_signal(signal.SIGHUP)
        server.wait_for("reloaded", count)
        assert server.get("/healthz").status == 200
        (tmp_path / "key.pem").write_text("half written")
    assert len(server.events("certificate_kept")) == 1
    begun.request("GET", "/healthz")
    assert begun.getresponse().status == 200
    begun.close()


def test_bad_tls_files_stop_the_start(tmp_path):
    (tmp_path / "other").mkdir()
    flags, other = make_certificate(tmp_path)[0], make_certificate(tmp_path / "other")[0]
    for wrong in [flags[:2], flags[2:], flags[:2] + other[2:], [*flags[:3], flags[1]],
                  [flags[0], flags[3], *flags[2:]], [*flags[:3], tmp_path / "absent"]]:
        done = run("serve", "--listen", "127.0.0.1:0", *wrong)
        assert done.returncode == 1 and "tls-" in done.stderr, wrong
