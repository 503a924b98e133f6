"""Overload, reloads and the loss of a replica."""
import contextlib
import os
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Iterator

from harness import ROOT, Server, environment, run
from rig import Rig, clients, encode, failures_in, megabytes, wrk
from serving import metrics, replace, until

WORKERS, QUEUED = 2, 2 * 128
SIDE = 100


def overload(rig: Rig) -> None:
    """wrk at ten times capacity for a minute gets only 200 and 503, with flat memory."""
    for sizes in [[200], [20, 200, 2000, 20_000]]:
        print("  requests of", " or ".join(map(str, sizes)), "terminals", flush=True)
        flood(rig, tuple(encode(rig.sparse(terminals)) for terminals in sizes))


def flood(rig: Rig, bodies: tuple[bytes, ...]) -> None:
    with Server(rig.index, "--workers", WORKERS) as server, ThreadPoolExecutor(1) as background:
        url = f"{server.url}/v1/solve"
        capacity = wrk(rig, url, 2 * WORKERS, 10, bodies, pause_ms=0).rate
        # Clients that wait in the queue send nothing, and the others set the pace.
        pacing = min(500, round(13 * capacity))
        load = background.submit(wrk, rig, url, QUEUED + pacing, 60, bodies,
                                 int(1000 * pacing / (13 * capacity)))
        sizes, probes = [], set()
        while not load.done():
            sizes.append(megabytes(server))
            probes.add(server.get("/readyz").status)
            time.sleep(0.25)
    tally = load.result()
    rig.check(tally.rate >= 10 * capacity,
              f"{tally.rate:.0f} requests a second against a capacity of {capacity:.0f}")
    rig.check(set(tally.statuses) == {"200", "503"} and not tally.errors and probes == {200},
              f"statuses {tally.statuses}, {tally.errors} socket errors, /readyz {probes}")
    third = len(sizes) // 3
    early, late = max(sizes[:third]), max(sizes[-third:])
    rig.check(late <= 1.1 * early, f"at most {early:.0f} MB in the first third of the minute and "
                                   f"{late:.0f} MB in the last")


def grid_table(cost: int) -> str:
    across = ((node, node + 1) for node in range(SIDE * SIDE) if (node + 1) % SIDE)
    down = ((node, node + SIDE) for node in range(SIDE * (SIDE - 1)))
    return "source,target,cost\n" + "".join(f"{a},{b},{cost}\n" for a, b in [*across, *down])


def reload(rig: Rig) -> None:
    """Twenty reloads under load lose no request, and each answer matches its graph."""
    # Whole rows move to the far side of the grid, so the optimum is known for any edge cost.
    rows = [1, 1, 2, 2, 5, 5, 20, 50]
    bodies = [encode({"supply": dict.fromkeys(range(count * SIDE), 1), "epsilon": 0,
                      "demand": dict.fromkeys(range((SIDE - count) * SIDE, SIDE * SIDE), 1)})
              for count in rows]
    table, served = rig.folder / "next.csv", rig.folder / "served.csv"
    served.write_text(grid_table(1))
    with Server(served, "--workers", WORKERS) as server, clients(server.port, bodies) as outcomes:
        costs = {server.wait_for("ready")["graph"]: 1}
        for cost in range(2, 22):
            time.sleep(0.5)
            if cost % 2:
                replace(served, grid_table(cost))
            else:
                table.write_text(grid_table(cost))
                run("prepare", table, "-o", served).check_returncode()
            server.process.send_signal(signal.SIGHUP)
            costs[server.wait_for("reloaded", cost - 1)["graph"]] = cost
        time.sleep(0.5)
    lost = failures_in(outcomes)
    answers = [outcome for outcome in outcomes if outcome not in lost]
    wrong = [(position, graph, cost) for position, graph, cost in answers
             if cost != costs[graph] * rows[position] * SIDE * (SIDE - rows[position])]
    graphs = {graph for _, graph, _ in answers}
    rig.check(not lost, f"{sum(outcomes.values())} requests, lost: {lost or 'none'}")
    rig.check(len(graphs) == 21 and not wrong,
              f"answers from {len(graphs)} graphs, wrong: {wrong or 'none'}")


@contextlib.contextmanager
def haproxy(ports: list[int]) -> Iterator[int]:
    """Runs the shipped configuration in front of two replicas, and gives its port."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        addresses = {f"REPLICA_{n}": f"127.0.0.1:{port}" for n, port in enumerate(ports, 1)}
        variables = {**addresses, "PROXY_LISTEN": f"fd@{listener.fileno()}",
                     "PATH": os.environ["PATH"] + ":/usr/sbin"}
        with subprocess.Popen(["haproxy", "-db", "-q", "-f", ROOT / "docker" / "haproxy.cfg"],
                              env=environment(variables), pass_fds=[listener.fileno()],
                              stdout=subprocess.DEVNULL) as proxy:
            try:
                yield listener.getsockname()[1]
            finally:
                proxy.terminate()


def failover(rig: Rig) -> None:
    """Two replicas behind HAProxy lose no request when one is restarted or killed."""
    bodies = [encode(rig.sparse(terminals)) for terminals in [2, 2, 20, 20, 200, 200, 2000]]
    bodies.append(encode(rig.dense(), include=[]))

    def start(port: int) -> Server:
        return Server(rig.index, "--workers", 1, "--listen", f"127.0.0.1:{port}")

    replicas = [start(0), start(0)]
    try:
        with haproxy([each.port for each in replicas]) as port, clients(port, bodies) as outcomes:
            for turn, ending in enumerate([signal.SIGTERM, signal.SIGTERM,
                                           signal.SIGKILL, signal.SIGKILL] * 2):
                victim = replicas[turn % 2]
                victim.wait_for("request", 20, status=200)
                time.sleep(1)
                until(lambda: metrics(victim)["workers_busy"] == 1)
                victim.process.send_signal(ending)
                status = victim.wait()
                rig.check(status == (0 if ending == signal.SIGTERM else -ending),
                          f"{ending.name} to a busy replica: exit status {status}")
                time.sleep(2)
                replicas[turn % 2] = start(victim.port)
                replicas[turn % 2].wait_for("request", status=200)
    finally:
        for each in replicas:
            each.process.kill()
            each.wait()
    lost = failures_in(outcomes)
    rig.check(not lost, f"{sum(outcomes.values())} requests, lost: {lost or 'none'}")
    rig.check(len(outcomes) - len(lost) == len(bodies), "each request always got the same cost")
