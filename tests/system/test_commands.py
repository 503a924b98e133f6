"""The command line: settings, and the commands that are not `serve`."""
import gzip
import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from harness import BINARY, ROOT, environment, run
from serving import TINY, metrics, namespace, until

BACKWARDS = json.dumps({"supply": {"b": 1}, "demand": {"a": 1}})


@pytest.fixture
def lanes(tmp_path):
    (tmp_path / "lanes.csv").write_text("source,target,cost\na,b,4\n")
    return tmp_path / "lanes.csv"


@pytest.fixture
def index(tmp_path):
    assert run("prepare", "grid:30x30", "-o", tmp_path / "grid.index").returncode == 0
    return tmp_path / "grid.index"


def test_a_flag_beats_a_variable_which_beats_the_file(serve, tmp_path):
    config = tmp_path / "transshipd.conf"
    config.write_text("\ufeff# sizes\r\ngraph = 'grid:3x3'\r\nworkers = 2\r\n\r\n"
                      "queue=2 # few\r\nmax_body_bytes = 2k\r\n", encoding="utf-8")
    server = serve("--workers=4", env={"TRANSSHIPD_CONFIG": str(config), "TRANSSHIPD_WORKERS": "3",
                                       "TRANSSHIPD_QUEUE": "3", "TRANSSHIPD_PORT": "tcp://a:1"})
    now = metrics(server)
    assert (now["workers"], now["queue_capacity"], now["graph_nodes"]) == (4, 3, 9)
    assert server.post("/v1/solve", " " * 3000).json["limit"] == 2048
    assert metrics(serve("grid:2x2", "--config", config))["graph_nodes"] == 4


@pytest.mark.parametrize("file, variables, flags, feasible", [
    ("", {}, [], True),
    ("directed = yes", {}, [], False),
    ("directed = yes", {"TRANSSHIPD_DIRECTED": "false"}, [], True),
    ("directed = yes", {"TRANSSHIPD_UNDIRECTED": "1"}, [], True),
    ("", {"TRANSSHIPD_UNDIRECTED": "1"}, ["--directed"], False),
])
def test_direction_follows_the_same_order(lanes, tmp_path, file, variables, flags, feasible):
    (tmp_path / "config").write_text(file)
    done = run("solve", lanes, "-", "--config", tmp_path / "config", *flags, stdin=BACKWARDS,
               env=variables)
    assert json.loads(done.stdout).get("code") == (None if feasible else "infeasible")


@pytest.mark.parametrize("arguments, variables, file, message", [
    (["serve", "--wrokers", "2"], {}, "", "there is no flag --wrokers"),
    (["serve", "--workers"], {}, "", "--workers needs a value"),
    (["serve", "--workers", "-1"], {}, "", '--workers: "-1" is not a whole number'),
    (["serve", "--max-body-bytes", "99999999999999999999G"], {}, "", "is not a whole number"),
    (["serve", "--directed", "--undirected"], {}, "", "exclude each other"),
    (["serve"], {"TRANSSHIPD_QUEUE": "many"}, "", 'TRANSSHIPD_QUEUE: "many"'),
    (["serve"], {}, "\nqueue = many", 'config:2: queue: "many"'),
    (["serve"], {}, "wrokers = 2", 'config:1: a config file has no setting "wrokers"'),
    (["serve"], {}, "workers 2", 'config:1: write "name = value"'),
    (["solve"], {}, "", "usage: transshipd solve GRAPH [REQUEST]"),
    (["prepare", "demo"], {}, "", "usage: transshipd prepare GRAPH -o INDEX"),
    (["verify", "demo", "-", "-"], {}, "", "only one of"),
    (["roads\x1b.csv"], {}, "", '"roads?.csv" is not a command'),
])
def test_mistakes_are_named(tmp_path, arguments, variables, file, message):
    (tmp_path / "config").write_text(file)
    done = run(*arguments, env={"TRANSSHIPD_CONFIG": str(tmp_path / "config"),
                                "TRANSSHIPD_LISTEN": "127.0.0.1:0", **variables})
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def test_the_example_configuration_is_current_and_every_line_of_it_works(tmp_path):
    example = (ROOT / "config" / "transshipd.conf").read_text()
    assert example == run("settings").stdout, "run: transshipd settings > config/transshipd.conf"
    (tmp_path / "config").write_text(re.sub(r"^#(?=\w)", "", example, flags=re.MULTILINE))
    done = run("solve", "grid:5x5", "-", "--config", tmp_path / "config", stdin=json.dumps(TINY))
    assert json.loads(done.stdout)["cost"] == 6
    for line in ["listen = 127.0.0.1:8080", "drain-timeout-ms = 25000"]:
        assert f"\n#{line}\n" in example


def test_help_and_version():
    assert re.fullmatch(r"transshipd \d+\.\d+\.\d+\n", run("--version").stdout)
    text = run("serve", "--help").stdout
    for name in ["listen", "workers", "queue", "max-body-bytes", "max-timeout-ms", "coordinates",
                 "directed", "undirected", "format", "token-file", "config"]:
        assert f"  --{name} " in text
    assert (run().returncode, run().stderr) == (2, text)


def test_workers_follow_the_affinity_mask(serve):
    one = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    assert serve("grid:2x2", wrapper=one).wait_for("listening")["workers"] == 1


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
@pytest.mark.parametrize("quota, workers", [(50_000, 1), (150_000, 2)])
def test_workers_follow_the_cpu_quota(serve, quota, workers):
    pretend = ("mount -t tmpfs none /sys/fs/cgroup && "
               f'echo {quota} 100000 > /sys/fs/cgroup/cpu.max && exec "$@"')
    server = serve("grid:2x2", wrapper=[*namespace("--mount"), "sh", "-c", pretend, "sh"])
    assert server.wait_for("listening")["workers"] == workers


def test_the_demo_prints_a_curl_line_that_works():
    with subprocess.Popen([BINARY, "serve", "--listen", "127.0.0.1:0"], stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True, env=environment()) as process:
        line = next(line for line in process.stdout if "curl" in line)
        answer = subprocess.run(line, shell=True, capture_output=True, env={"PATH": os.defpath})
        process.terminate()
    assert json.loads(answer.stdout)["cost"] > 0 and process.returncode == 0


def test_solve_and_verify_take_files_gzipped_or_not(tmp_path):
    request, answer = tmp_path / "request.json.gz", tmp_path / "answer.json"
    request.write_bytes(gzip.compress(
        json.dumps({**TINY, "include": ["flows", "potentials"]}).encode()))
    solved = run("solve", "grid:5x5", request)
    answer.write_text(solved.stdout)
    assert (solved.returncode, solved.stderr, json.loads(solved.stdout)["cost"]) == (0, "", 6)
    assert run("verify", "grid:5x5", request, answer).returncode == 0
    wrong = json.dumps({**json.loads(solved.stdout), "cost": 5})
    assert run("verify", "grid:5x5", request, "-", stdin=wrong).returncode == 1


@pytest.mark.parametrize("body, flags, code", [
    ("{", [], "invalid_json"), ('{"supply": {"a": 1}}', [], "unbalanced"),
    (BACKWARDS, ["--max-body-bytes", 10], "too_large")])
def test_solve_exits_1_with_the_problem_document(lanes, body, flags, code):
    done = run("solve", lanes, "-", *flags, stdin=body)
    assert (done.returncode, json.loads(done.stdout)["code"]) == (1, code)


def test_files_that_cannot_be_read_or_written_are_named(lanes, tmp_path):
    absent = tmp_path / "absent" / "file"
    for arguments in [["solve", absent, "-"], ["solve", lanes, absent],
                      ["prepare", lanes, "-o", absent]]:
        done = run(*arguments, stdin="{}")
        assert done.returncode == 1 and f"{absent}: " in done.stderr and "No such" in done.stderr
    with open("/dev/full", "w") as full:
        done = subprocess.run([BINARY, "solve", lanes, "-"], input=b"{}", stdout=full,
                              stderr=subprocess.PIPE, env=environment())
    assert done.returncode == 1 and b"No space left" in done.stderr


def test_an_index_answers_as_its_source_from_shared_pages(serve, index):
    source, replica = serve("grid:30x30"), serve(index)
    body = {"supply": [node % 5 - 2 for node in range(900)], "include": ["flows", "potentials"]}
    first, second = ({**one.post("/v1/solve", body).json, "stats": 0} for one in [source, replica])
    assert first == second and first["cost"] > 0
    assert [record["phase"] for record in replica.events("loading")] == ["checking the index"]
    maps = Path(f"/proc/{replica.process.pid}/maps").read_text().splitlines()
    assert [line.split()[1] for line in maps if line.endswith(str(index))] == ["r--s"]


@pytest.mark.parametrize("damage", [
    lambda data: data[:-1], lambda data: data[:12], lambda data: data + b"\0",
    lambda data: data[:16] + b"\1" + data[17:], lambda data: data[:-99] + b"\xa5" + data[-98:],
], ids=["short", "stub", "long", "version", "byte"])
def test_a_damaged_index_is_refused(index, damage):
    index.write_bytes(damage(index.read_bytes()))
    done = run("solve", index, "-", stdin="{}")
    assert done.returncode == 1 and f"{index}: the index is damaged" in done.stderr


def test_a_prepare_that_fails_halfway_leaves_the_old_index_alone(index):
    before = index.read_bytes()
    done = subprocess.run(["prlimit", "--fsize=4096", BINARY, "prepare", "grid:40x40", "-o", index],
                          capture_output=True, text=True, env=environment())
    assert done.returncode == 1 and "File too large" in done.stderr
    assert index.read_bytes() == before and list(index.parent.iterdir()) == [index]


def test_prepare_keeps_its_source(lanes):
    assert run("prepare", lanes, "-o", lanes).returncode == 2
    assert lanes.read_text().startswith("source,")


def test_solve_and_verify_write_to_the_output(tmp_path):
    request, answer, link = tmp_path / "request.json", tmp_path / "answer.json", tmp_path / "link"
    request.write_text(json.dumps({**TINY, "include": ["flows", "potentials"]}))
    done = run("solve", "grid:5x5", request, "-o", answer)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert json.loads(answer.read_text())["cost"] == 6
    assert answer.stat().st_mode == request.stat().st_mode
    report = run("verify", "grid:5x5", request, answer).stdout
    assert run("verify", "grid:5x5", request, answer, "-o", tmp_path / "report").stdout == ""
    assert (tmp_path / "report").read_text() == report != ""
    answer.chmod(0o600)
    link.symlink_to(answer)
    run("solve", "grid:2x2", request, "-o", link)
    assert link.is_symlink() and json.loads(answer.read_text())["cost"] == 4
    assert answer.stat().st_mode & 0o777 == 0o600
    for stream in ["-", "/dev/fd/1"]:
        assert json.loads(run("solve", "grid:5x5", request, "-o", stream).stdout)["cost"] == 6


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_an_output_that_is_a_standard_stream_is_not_replaced(tmp_path, stream):
    with open(tmp_path / "log", "w+b", buffering=0) as log:
        log.write(b"first\n")
        subprocess.run([BINARY, "solve", "grid:5x5", "-", "-o", f"/dev/{stream}"], check=True,
                       input=json.dumps(TINY).encode(), env=environment(), **{stream: log})
        log.write(b"last\n")
    first, answer, last = (tmp_path / "log").read_text().splitlines()
    assert (first, json.loads(answer)["cost"], last) == ("first", 6, "last")


def test_a_solve_that_fails_leaves_the_output_alone(tmp_path):
    answer = tmp_path / "answer.json"
    answer.write_text("old")
    refused = run("solve", "grid:5x5", "-", "-o", answer, stdin="{")
    assert (refused.returncode, json.loads(refused.stdout)["code"]) == (1, "invalid_json")
    cut = subprocess.run(["prlimit", "--fsize=10", BINARY, "solve", "grid:5x5", "-", "-o", answer],
                         input=json.dumps(TINY), capture_output=True, text=True, env=environment())
    assert cut.returncode == 1 and f"{answer}: cannot write: File too large" in cut.stderr
    assert answer.read_text() == "old" and list(tmp_path.iterdir()) == [answer]


@pytest.mark.parametrize("name, status, message", [
    ("plan.xlsx", 2, "a spreadsheet opens"), ("plan.TSV", 2, "a spreadsheet opens"),
    ("request.json", 2, "would overwrite"), ("grid.index", 2, "would overwrite"),
    ("absent/answer.json", 1, "No such file"), (".", 1, "Is a directory")])
def test_outputs_that_are_refused(index, tmp_path, name, status, message):
    (tmp_path / "request.json").write_text(json.dumps(TINY))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run("solve", index, "request.json", "-o", name, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "") and message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_settings_that_are_shared_between_commands_pass_in_silence(index, tmp_path):
    (tmp_path / "config").write_text(f"output = {index}\nworkers = 3\n")
    before = index.read_bytes()
    done = run("solve", "grid:5x5", "-", "--config", tmp_path / "config", stdin=json.dumps(TINY),
               env={"TRANSSHIPD_QUEUE": "3"})
    assert (json.loads(done.stdout)["cost"], done.stderr) == (6, "")
    assert index.read_bytes() == before


@pytest.mark.parametrize("arguments, idle", [
    (["solve", "grid:5x5", "-", "--max-batch=2", "--workers=2", "--max-timeout-ms=99999"],
     ["workers", "max-batch"]),
    (["prepare", "grid:2x2", "-o", "index", "--graph", "demo", "--listen", "127.0.0.1:0"],
     ["graph", "listen"]),
    (["prepare", "-o", "index", "--graph", "grid:2x2"], []),
    (["settings", "-o", "config"], ["output"]),
], ids=lambda value: value[0] if value else "none")
def test_a_flag_without_effect_is_named(tmp_path, arguments, idle):
    done = run(*arguments, stdin=json.dumps(TINY), cwd=tmp_path)
    assert done.returncode == 0
    assert re.findall(r"warning: --(\S+) has no effect", done.stderr) == idle


def test_serve_names_such_a_flag_in_its_log(serve, tmp_path):
    warnings = serve("grid:2x2", "-o", tmp_path / "index").events("idle_flag", level="warn")
    assert [record["message"].split()[0] for record in warnings] == ["--output"]


@pytest.mark.parametrize("first", [False, True], ids=["child", "process 1"])
@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("command", ["prepare PIPE -o index", "solve demo PIPE",
                                     "verify demo PIPE -", "health --config PIPE"])
def test_signals_end_every_command(tmp_path, command, ending, first):
    os.mkfifo(tmp_path / "PIPE")
    wrapper = [*namespace("--pid"), "--fork", "--kill-child"] if first else []
    with subprocess.Popen(["env", "--default-signal", *wrapper, BINARY, *command.split()],
                          cwd=tmp_path, env=environment()) as process:
        try:
            with open(tmp_path / "PIPE", "w"):  # returns once the command is reading
                children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
                os.kill(int(children.read_text()) if first else process.pid, ending)
                until(lambda: process.poll() is not None)
        finally:
            process.kill()
    assert process.returncode == (128 + ending if first or ending == signal.SIGTERM else -ending)
