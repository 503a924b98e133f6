"""Request bodies with a Content-Encoding."""
import gzip
import json
import random
import zlib

import pytest

from contract import Client
from harness import receive
from serving import (ENDLESS, GRID, TINY, assert_limit, head, holding, padded, peak_bytes, raw,
                     read_response, unanswered, until_metric)

GZIP = {"Content-Encoding": "gzip"}
TEXT = json.dumps(TINY).encode()
PACKED = gzip.compress(TEXT)


@pytest.fixture(scope="module")
def server():
    with Client(GRID, "--workers", 1, "--max-body-bytes", "1M") as running:
        yield running
        until_metric(running, "buffered_bytes", 0)


@pytest.mark.parametrize("encoding, body", [
    ("gzip", PACKED), ("X-GZip ", PACKED), ("identity, gzip", PACKED), ("identity", TEXT),
    ("", TEXT), ("gzip", gzip.compress(TEXT[:9]) + gzip.compress(TEXT[9:]) + gzip.compress(b"")),
    ("gzip", gzip.compress(padded(TINY, 1 << 20))),
], ids=["gzip", "alias", "list", "identity", "empty", "members", "at the limit"])
def test_accepted_encodings(server, encoding, body):
    assert server.post("/v1/solve", body, {"Content-Encoding": encoding}).json["cost"] == 6


def test_a_large_body_gives_the_same_answer_packed(server):
    choose = random.Random(1)
    body = json.dumps({"requests": [{
        "supply": [choose.random() for _ in range(10_000)], "demand": {"0": 1}, "epsilon": 0.5,
        "balance": "normalize", "include": []} for _ in range(3)]}).encode()
    plain, packed = ([result["cost"] for result in response.json["results"]] for response in [
        server.post("/v1/batch", body), server.post("/v1/batch", gzip.compress(body), GZIP)])
    assert plain == packed and len(set(plain)) == 3


@pytest.mark.parametrize("encoding", ["br", "deflate", "gzip, gzip", "gzip, zstd", "gzipped"])
def test_other_encodings_are_415(server, encoding):
    response = server.post("/v1/solve", PACKED, {"Content-Encoding": encoding})
    assert (response.status, response.json["code"]) == (415, "unsupported_encoding")
    assert response.headers["Accept-Encoding"] == "gzip"


@pytest.mark.parametrize("body, detail", [
    (PACKED[:-1], "cut short"), (PACKED[:1], "cut short"), (PACKED + b"junk", "not valid gzip"),
    (PACKED[:-8] + b"\0" * 4 + PACKED[-4:], "not valid gzip"), (TEXT, "not valid gzip"),
    (PACKED[:-4] + b"\1\0\0\0", "not valid gzip"), (zlib.compress(TEXT), "not valid gzip"),
], ids=["short", "a byte", "trailing", "checksum", "plain", "length", "zlib"])
def test_bad_gzip_is_400(server, body, detail):
    response = server.post("/v1/solve", body, GZIP)
    assert response.status == 400 and detail in response.json["detail"]


def test_the_body_limit_is_for_the_inflated_body(server):
    refused = server.post("/v1/solve", gzip.compress(padded(TINY, (1 << 20) + 1)), GZIP)
    assert assert_limit(refused, 413, "max-body-bytes", 1 << 20) == (1 << 20) + 1


@pytest.mark.large
def test_a_bomb_takes_no_memory(serve):
    server = serve("grid:5x5")
    before = peak_bytes(server)
    refused = server.post("/v1/solve", gzip.compress(b" " * 10_000_000) * 1000, GZIP)
    assert_limit(refused, 413, "max-body-bytes", 128 << 20)
    assert peak_bytes(server) - before < 48 << 20


def test_an_inflated_body_counts_as_buffered(serve):
    server = serve("grid:5x5", "--max-buffered-bytes", "300K")
    with raw(server, head(200_001) + b" " * 200_000):
        until_metric(server, "buffered_bytes", 200_000)
        for size, status in [(200_000, 503), (400_000, 413)]:
            refused = server.post("/v1/solve", gzip.compress(padded(TINY, size)), GZIP)
            assert_limit(refused, status, "max-buffered-bytes", 307_200)


def test_the_lane_and_the_deadline_are_the_inflated_bodys(server):
    with holding(server, padded(ENDLESS)) as running:
        waiting = server.send("POST", "/v1/solve", gzip.compress(padded(TINY)), GZIP)
        until_metric(server, 'queue_depth{lane="large"}', 1)
        late = server.post("/v1/solve", gzip.compress(padded({**TINY, "timeout_ms": 30})), GZIP)
        assert (late.status, late.json["limit"]) == (504, 30)
        assert unanswered(running) and unanswered(waiting)
    assert receive(waiting).json["cost"] == 6


def test_inflating_keeps_to_the_servers_cap(serve):
    server = serve("grid:5x5", "--max-body-bytes", "1T", "--max-timeout-ms", 50)
    body = gzip.compress(b" " * 10_000_000) * 1000
    with raw(server, head(len(body), "Content-Encoding: gzip") + body) as client:
        assert "inflated" in read_response(client).json["detail"]
