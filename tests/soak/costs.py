"""What starting, idling and HTTP itself cost."""
import contextlib
import socket
import statistics
import time

from harness import Server
from rig import Rig, clients, encode, megabytes, wrk
from serving import TINY, head, raw, read_response

# The log is written as usual, but after the start Python is spared reading it.
UNREAD_LOG = ["bash", "-c", """exec "$@" 2> >(sed '/"ready"/q' >&2; cat >/dev/null)""", "bash"]


def seconds_to_start(graph: object) -> float:
    """From before the process exists until it says that it is ready."""
    began = time.monotonic()
    with Server(graph):
        return time.monotonic() - began


def index(rig: Rig) -> None:
    """A prepared index starts at least 15 times faster than its source, from shared pages."""
    size = rig.index.stat().st_size / 1e6
    source, saved = (statistics.median(seconds_to_start(graph) for _ in range(3))
                     for graph in [rig.source, rig.index])
    rig.check(source >= 15 * saved, f"ready in {source:.2f} s from the source and {saved:.3f} s "
                                    f"from the index: {source / saved:.0f} times faster")
    with Server(rig.index) as first, Server(rig.index) as second:
        shared = min(megabytes(each, "Shared_Clean") for each in [first, second])
        own = max(megabytes(each, "Anonymous") for each in [first, second])
    rig.check(shared >= size and own < size / 4, f"with an index of {size:.0f} MB, two replicas "
              f"share {shared:.0f} MB, and each has {own:.0f} MB of its own")


def memory(rig: Rig) -> None:
    """Idle, the process stays under 150 MB plus 80 MB for each worker."""
    requests = [encode(rig.sparse(2000), include=["shipments"]), encode(rig.dense()),
                encode(rig.dense(), epsilon=0, include=["flows", "potentials"])]
    for workers in [1, 4]:
        with Server(rig.source, "--workers", workers) as server:
            fresh = megabytes(server)
            with clients(server.port, requests * workers):
                time.sleep(3 * workers)
                busy = megabytes(server)
            time.sleep(3)
            idle = megabytes(server)
        rig.check(fresh < 150 and idle < 150 + 80 * workers, f"{workers} worker(s): {fresh:.0f} MB "
                  f"when ready, {busy:.0f} MB under large requests, {idle:.0f} MB idle after them")


def round_trip_ms(server: Server, request: bytes) -> float:
    times = []
    with contextlib.closing(raw(server)) as client:
        for _ in range(200):
            began = time.monotonic()
            client.sendall(request)
            client.recv(1, socket.MSG_PEEK)
            times.append(1000 * (time.monotonic() - began))
            read_response(client)
    return statistics.median(times)


def overhead(rig: Rig) -> None:
    """A tiny request costs at most three times a /healthz call under wrk."""
    with Server("grid:8x8", "--workers", 1, wrapper=UNREAD_LOG) as server:
        for connections in [1, 16]:
            probes = wrk(rig, f"{server.url}/healthz", connections, 3)
            solves = wrk(rig, f"{server.url}/v1/solve", connections, 3, (encode(TINY),))
            rig.check(probes.rate <= 3 * solves.rate and not probes.errors + solves.errors,
                      f"{connections} connection(s): {probes.rate:.0f} probes or {solves.rate:.0f} "
                      f"solves a second: {probes.rate / solves.rate:.1f} times")
        # It is refused at its first byte, so all the time goes into carrying it to a worker.
        body = b"?" * 3_000_000
        print(f"         3 MB arrive in {round_trip_ms(server, head(len(body)) + body):.2f} ms")
