"""What the trials share: a large graph, requests for it, sources of load, and the verdicts."""
import contextlib
import http.client
import json
import random
import subprocess
import threading
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Iterator, Optional

from harness import SHARED, Server, run

NEW_YORK = SHARED / "data" / "road" / "USA-road-d.NY.gr.gz"


class Rig:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.source, self.nodes = ((str(NEW_YORK), 264_346) if NEW_YORK.exists()
                                   else ("grid:500x500", 250_000))
        self.failures = 0
        print("graph:", Path(self.source).name)

    def check(self, held: bool, finding: str) -> None:
        self.failures += not held
        print("  ok    " if held else "  FAILED", finding, flush=True)

    @cached_property
    def index(self) -> Path:
        path = self.folder / "graph.index"
        run("prepare", self.source, "-o", path).check_returncode()
        return path

    def places(self, count: int) -> list[int]:
        return random.Random(count).sample(range(1, self.nodes), count)

    def sparse(self, terminals: int) -> dict[str, Any]:
        places = self.places(terminals)
        return {"supply": dict.fromkeys(places[::2], 5), "demand": dict.fromkeys(places[1::2], 5)}

    def dense(self) -> dict[str, Any]:
        supply = random.Random(0).choices(range(100), k=self.nodes)
        return {"supply": supply, "demand": supply[::-1]}


def encode(body: dict[str, Any], **more: Any) -> bytes:
    return json.dumps({**body, **more}).encode()


def megabytes(server: Server, field: str = "Rss") -> float:
    text = Path(f"/proc/{server.process.pid}/smaps_rollup").read_text()
    return int(text.split(f"\n{field}:")[1].split()[0]) * 1024 / 1e6


@dataclass
class Tally:
    rate: float  # responses a second
    errors: int  # of sockets, timeouts included
    statuses: dict[str, int]  # empty unless they were asked for


def wrk(rig: Rig, url: str, connections: int, seconds: int, bodies: tuple[bytes, ...] = (),
        pause_ms: Optional[int] = None) -> Tally:
    """Posts `bodies` in turn, or gets `url`. With `pause_ms`, it also counts the statuses."""
    files = [rig.folder / f"body{number}" for number in range(len(bodies))]
    for file, body in zip(files, bodies):
        file.write_bytes(body)
    script = Path(__file__).with_name("flat_out.lua" if pause_ms is None else "paced.lua")
    pause = [] if pause_ms is None else [str(pause_ms)]
    done = subprocess.run(["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "60s",
                           "-s", script.name, url, "--", *pause, *map(str, files)],
                          cwd=script.parent, check=True, capture_output=True, text=True)
    return Tally(**json.loads(done.stdout.splitlines()[-1]))


@contextlib.contextmanager
def clients(port: int, bodies: list[bytes]) -> Iterator[Counter]:
    """One client for each body posts it until the block ends, and never sends one again. By then
    the counter has every outcome: (the body's position, graph, cost), or a text for a failure."""
    outcomes: Counter = Counter()
    lock, done = threading.Lock(), threading.Event()

    def ask(position: int) -> None:
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        while not done.is_set():
            outcome: object
            try:
                connection.request("POST", "/v1/solve", bodies[position])
                response = connection.getresponse()
                text = response.read()
                answer = json.loads(text) if response.status == 200 else None
                outcome = ((position, answer["graph"], answer["cost"]) if answer
                           else f"status {response.status}")
            except (OSError, http.client.HTTPException, ValueError) as error:
                outcome = repr(error)
                connection.close()
            with lock:
                outcomes[outcome] += 1
        connection.close()

    threads = [threading.Thread(target=ask, args=[position]) for position in range(len(bodies))]
    for thread in threads:
        thread.start()
    try:
        yield outcomes
    finally:
        done.set()
        for thread in threads:
            thread.join()


def failures_in(outcomes: Counter) -> dict[str, int]:
    return {outcome: count for outcome, count in outcomes.items() if isinstance(outcome, str)}
