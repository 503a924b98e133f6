"""Runs the real binary, named by $TEST_BINARY, on loopback."""
import http.client
import json
import os
import signal
import subprocess
import threading
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BINARY = os.environ.get("TEST_BINARY", str(ROOT / "build" / "transshipd"))
PATIENCE = 120  # seconds; only a hang takes this long


def environment(extra=None):
    """The caller's own TRANSSHIPD_* variables must not reach a test."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("TRANSSHIPD_")}
    return {**kept, **(extra or {})}


def run(*arguments, stdin=None, env=None, cwd=None):
    """Runs a command to its end, and fails on a crash or a sanitizer's report."""
    done = subprocess.run([BINARY, *map(str, arguments)], input=stdin or "", capture_output=True,
                          text=True, errors="replace", timeout=PATIENCE, env=environment(env),
                          cwd=cwd)
    assert done.returncode in (0, 1, 2), done.stderr
    assert "Sanitizer" not in done.stderr and "runtime error:" not in done.stderr, done.stderr
    return done


def run_verify(folder, lanes, request, answer):
    """The report of `verify` on the text of a CSV graph, a request and an answer."""
    files = {"lanes.csv": lanes, "request.json": json.dumps(request),
             "answer.json": json.dumps(answer)}
    for name, text in files.items():
        (folder / name).write_text(text)
    done = run("verify", *files, cwd=folder)
    report = json.loads(done.stdout)
    assert done.returncode == (0 if report.get("valid") else 1)
    return report


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Server:
    """`WRAPPER transshipd serve ARGUMENTS` on a free port. Leaving a `with` block stops it."""

    def __init__(self, *arguments, env=None, ready=True, token=None, tls=None, wrapper=(),
                 binary=BINARY):
        self.token, self.tls = token, tls
        self.lines = []
        self._ended = False
        self._changed = threading.Condition()
        self.process = subprocess.Popen(
            [*wrapper, binary, "serve", "--listen", "127.0.0.1:0", *map(str, arguments)],
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            env=environment(env))
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()
        try:
            self.url = self.wait_for("listening")["url"]
            self.port = int(self.url.rsplit(":", 1)[1])
            if ready:
                self.wait_for("ready")
        except BaseException:
            self.process.kill()
            self.process.wait()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def _read_log(self):
        with self.process.stderr as stream:
            for line in stream:
                with self._changed:
                    self.lines.append(line.decode(errors="backslashreplace"))
                    self._changed.notify_all()
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def events(self, event, **fields):
        """The log's records so far that have this `event` and these fields."""
        records = (json.loads(line) for line in list(self.lines) if f'"event":"{event}"' in line)
        return [r for r in records if all(r.get(k) == v for k, v in fields.items())]

    def wait_for(self, event, count=1, **fields):
        """Waits for the count-th such record, and returns it."""
        with self._changed:
            self._changed.wait_for(
                lambda: self._ended or len(self.events(event, **fields)) >= count, PATIENCE)
            found = self.events(event, **fields)
        assert len(found) >= count, f"no {event} {fields} in the log:\n" + "".join(self.lines[-40:])
        return found[count - 1]

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection("127.0.0.1", self.port, timeout=PATIENCE,
                                               context=self.tls)
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def send(self, method, path, body=None, headers=None):
        """Sends a request and returns its connection. Bytes and text go as they are."""
        if body is not None and not isinstance(body, (bytes, str)):
            body = json.dumps(body)
        if isinstance(body, str):
            body = body.encode()
        usual = {} if body is None else {"Content-Type": "application/json"}
        if self.token:
            usual["Authorization"] = f"Bearer {self.token}"
        connection = self.connect()
        connection.request(method, path, body, {**usual, **(headers or {})})
        return connection

    def request(self, method, path, body=None, headers=None):
        return receive(self.send(method, path, body, headers))

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body, headers=None):
        return self.request("POST", path, body, headers)

    def stop(self):
        """Requires a clean exit, so that a sanitizer's report fails the test."""
        self.process.send_signal(signal.SIGTERM)
        assert self.wait() == 0, "".join(self.lines[-80:])

    def wait(self):
        """Waits for the process to end, and returns its exit status."""
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self._reader.join()
        return self.process.returncode


def receive(connection):
    """Reads the response to `Server.send`, and closes the connection."""
    try:
        response = connection.getresponse()
        return Response(response.status, response.headers, response.read())
    finally:
        connection.close()
