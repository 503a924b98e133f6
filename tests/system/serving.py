"""Ways to hold a server in one state, and to see which state it is in."""
import contextlib
import json
import os
import select
import socket
import ssl
import subprocess
import time
from http.client import HTTPResponse
from pathlib import Path

import pytest

from harness import PATIENCE, Response

GRID = "grid8:100x100"
TINY = {"supply": {"0": 2}, "demand": {"3": 2}}  # costs 6 on any grid
# On GRID, the weakest oracle would need hours for this, and `mw` never hands over.
ENDLESS = {"supply": {str(node * 97): 1 for node in range(40)},
           "demand": {str(node * 211 + 5): 1 for node in range(40)},
           "method": "mw", "oracle": "mst", "epsilon": 0, "include": [], "timeout_ms": 300_000}


def padded(body, size=10_000):
    """The same request in `size` bytes. By default, enough for the large lane."""
    return json.dumps(body).ljust(size).encode()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def metrics(server):
    """Samples by their name and labels, without the prefix `transshipd_`."""
    lines = server.get("/metrics").body.decode().splitlines()
    pairs = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
    return {name.removeprefix("transshipd_"): float(value) for name, value in pairs}


def until_metric(server, name, value):
    until(lambda: metrics(server)[name] == value)


@contextlib.contextmanager
def holding(server, body, busy=1, path="/v1/solve"):
    """Sends a request, waits until `busy` workers run, and hangs up when the block ends."""
    with contextlib.closing(server.send("POST", path, body)) as connection:
        until_metric(server, "workers_busy", busy)
        yield connection


def unanswered(connection):
    return not select.select([connection.sock], [], [], 0)[0]


def raw(server, data=b""):
    """A socket on which `data` has been sent."""
    client = socket.create_connection(("127.0.0.1", server.port), PATIENCE)
    client.sendall(data)
    return client


def head(length, *headers):
    """The start of a solve whose body is to follow."""
    lines = ["POST /v1/solve HTTP/1.1", "Host: test", f"Content-Length: {length}", *headers]
    return "\r\n".join([*lines, "", ""]).encode()


def read_response(client):
    with HTTPResponse(client) as response:
        response.begin()
        return Response(response.status, response.headers, response.read())


def assert_limit(response, status, setting, limit):
    """Returns the value that broke the limit."""
    problem = response.json
    assert response.headers["Content-Type"] == "application/problem+json"
    assert (response.status, problem["setting"], problem["limit"]) == (status, setting, limit)
    assert problem["value"] >= limit and f"--{setting}" in problem["detail"]
    assert ("Retry-After" in response.headers) == (status == 503)
    return problem["value"]


def replace(path, text):
    draft = path.with_suffix(".draft")
    draft.write_text(text)
    os.replace(draft, path)


def peak_bytes(server):
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024


def thread_state(thread):
    """R if it runs or could, S if it sleeps."""
    return Path(f"/proc/{thread}/stat").read_text().rsplit(")", 1)[1].split()[0]


def make_certificate(folder):
    """Writes a pair for 127.0.0.1. Returns the server's flags and a client's context."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=test", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    return (["--tls-cert", certificate, "--tls-key", key],
            ssl.create_default_context(cafile=certificate))


def namespace(kind):
    """A command prefix for a private namespace, such as "--net"."""
    prefix = ["unshare", "--map-root-user", kind]
    if subprocess.run([*prefix, "true"], capture_output=True).returncode != 0:
        pytest.skip("user namespaces are not allowed here")
    return prefix


def in_container(limit):
    """A command prefix under which the cgroup seems to have this limit. Nothing enforces it."""
    pretend = ("mount -t tmpfs none /sys/fs/cgroup && "
               f'echo {limit} > /sys/fs/cgroup/memory.max && exec "$@"')
    return [*namespace("--mount"), "sh", "-c", pretend, "sh"]
