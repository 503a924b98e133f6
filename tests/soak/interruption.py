"""How soon work stops, tried at moments spread over each method's whole run."""
import contextlib
import socket
import time
from typing import Any, Iterator

from harness import Server, receive
from rig import Rig, encode
from serving import metrics

LIMIT_MS = 100
MOMENTS = 8
LONGEST_MS = 1500  # a method that runs longer is by then in its last phase

Case = tuple[str, str, dict[str, Any]]


def cases(rig: Rig) -> Iterator[Case]:
    dense = rig.dense()
    every_part = ["flows", "potentials", "shipments"]
    yield "auto, 2,000 terminals", "solve", {**rig.sparse(2000), "epsilon": 0}
    yield "auto, 20,000 terminals", "solve", {**rig.sparse(20_000), "epsilon": 0}
    yield "auto, dense", "solve", dense
    yield "auto, dense, exact", "solve", {**dense, "epsilon": 0}
    yield "auto, with every part", "solve", {**rig.sparse(20_000), "include": every_part}
    yield "auto, partial", "solve", {**dense, "demand": [9] * rig.nodes, "balance": "partial"}
    yield "auto, changed edges", "solve", {**rig.sparse(2000), "edges": [
        {"edge": edge, "cost": 1e5} for edge in rig.places(1000)]}
    yield "auto, limited edges", "solve", {**rig.sparse(2000), "epsilon": 0, "edges": [
        {"edge": edge, "capacity": 5} for edge in rig.places(500)], "balance": "partial"}
    yield "auto, dense, limited edges", "solve", {**dense, "epsilon": 0, "edges": [
        {"edge": edge, "capacity": 50} for edge in rig.places(20_000)], "balance": "partial"}
    yield "boost", "solve", {**dense, "method": "boost", "epsilon": 0.001}
    yield "simplex", "solve", {**dense, "method": "simplex", "epsilon": 0}
    for oracle in ["electrical", "mst", "spanner", "emulator"]:
        yield f"mw, {oracle}", "solve", {**dense, "method": "mw", "oracle": oracle}
    yield "estimate", "estimate", dense
    yield "distances", "distances", {"from": rig.places(2000), "to": rig.places(2000)}
    yield "distances to every node", "distances", {"from": rig.places(30)}
    yield "assign", "assign", {"left": rig.places(3000), "right": rig.places(4000)}


def past_deadline_ms(server: Server, path: str, body: dict[str, Any], moment_ms: int) -> float:
    """From the deadline to the first byte of the answer."""
    text = encode(body, timeout_ms=moment_ms)
    began = time.monotonic()
    connection = server.send("POST", path, text)
    connection.sock.recv(1, socket.MSG_PEEK)
    late_ms = 1000 * (time.monotonic() - began) - moment_ms
    response = receive(connection)
    if response.status not in (200, 504):
        raise RuntimeError(f"the trial's request was refused: {response.body!r}")
    return late_ms


def past_departure_ms(server: Server, path: str, body: dict[str, Any], moment_ms: int) -> float:
    """From the client's leaving until the worker is free."""
    with contextlib.closing(server.send("POST", path, encode(body))):
        time.sleep(moment_ms / 1000)
    left = time.monotonic()
    while metrics(server)["workers_busy"]:
        time.sleep(0.002)
    return 1000 * (time.monotonic() - left)


def try_case(rig: Rig, graph: object, case: Case) -> None:
    name, route, body = case
    path = f"/v1/{route}"
    with Server(graph, "--workers", 1) as server:
        span_ms = float(LONGEST_MS)
        if "oracle" not in body:  # or this call would build it, which is to be interrupted too
            began = time.monotonic()
            server.post(path, encode(body, timeout_ms=LONGEST_MS))
            span_ms = min(span_ms, 1000 * (time.monotonic() - began))
        moments = [1 + int(span_ms * (step / MOMENTS) ** 1.5) for step in range(MOMENTS)]
        deadline, departure = (max((measure(server, path, body, at), at) for at in moments)
                               for measure in [past_deadline_ms, past_departure_ms])
    rig.check(max(deadline[0], departure[0]) <= LIMIT_MS,
              f"{name}: {deadline[0]:.0f} ms past a deadline at {deadline[1]} ms, "
              f"{departure[0]:.0f} ms past a departure at {departure[1]} ms")


def interrupt(rig: Rig) -> None:
    """A deadline or a departed client stops the work within 100 ms, for every method."""
    for case in cases(rig):
        try_case(rig, rig.index, case)
    # These two are refused on a large graph.
    for oracle in ["lattice", "shifted-grids"]:
        body = {"supply": [node % 5 - 2 for node in range(2500)], "epsilon": 0, "method": "mw",
                "oracle": oracle}
        try_case(rig, "grid:50x50", (f"mw, {oracle}, on 2,500 nodes", "solve", body))
