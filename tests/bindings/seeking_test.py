"""Seeks through the index in any source, counted in bytes and in reads."""

import gzip
import io
import mmap
import random
import re
import tempfile
import threading
import zipfile
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import fsspec
import numpy as np
import pytest

import hufflane
from support import BLOCK, CHECKOUT, assert_same, flipped, skewed

CONTENT = skewed(40 * BLOCK + 777)
FRAME = hufflane.compress(CONTENT)
ONE_BLOCK = len(FRAME) / 40
# For the index, and the headers of the frame.
LITTLE = 20_000


class Counted(io.BytesIO):
    reads = size = 0

    def read(self, size=-1):
        piece = super().read(size)
        self.reads, self.size = self.reads + 1, self.size + len(piece)
        return piece


class Ranges(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.respond(200, self.server.content)

    def do_GET(self):
        content = self.server.content
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if wanted and self.server.takes_ranges:
            body = content[int(wanted[1]):int(wanted[2]) + 1]
            self.respond(206, body)
        else:
            self.respond(200, body := content)
        self.server.sent.append(len(body))
        with suppress(ConnectionError):
            self.wfile.write(body)

    def respond(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Ranges) as running:
        running.content, running.sent, running.takes_ranges = FRAME, [], True
        running.url = f"http://127.0.0.1:{running.server_port}/data.hfl"
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield running
        running.shutdown()


def test_http_sends_little_more_than_the_blocks(server):
    with fsspec.open(server.url) as remote, hufflane.open(remote) as file:
        for start, size, blocks in (35 * BLOCK + 9, 100, 1), (BLOCK - 50, 100, 2), (
                9 * BLOCK + 5, 20 * BLOCK, 21), (4 * BLOCK - 100, 100, 1):
            server.sent.clear()
            file.seek(start)
            assert file.read(size) == CONTENT[start:start + size]
            assert 0.9 * blocks * ONE_BLOCK < sum(server.sent) < blocks * ONE_BLOCK + LITTLE
            assert len(server.sent) <= 5


def test_http_in_order(server):
    with fsspec.open(server.url) as remote, hufflane.open(remote) as file:
        assert file.read(100) == CONTENT[:100]
        assert sum(server.sent) < 2 * ONE_BLOCK
        assert file.read() == CONTENT[100:]
    assert sum(server.sent) < 1.1 * len(FRAME) and len(server.sent) < 10


def test_a_server_without_ranges(server):
    server.content, server.takes_ranges = hufflane.compress(CONTENT[:2 * BLOCK]), False
    with fsspec.open(server.url) as remote, hufflane.open(remote) as file:
        file.seek(BLOCK + 5)
        assert file.read(10) == CONTENT[BLOCK + 5:BLOCK + 15]


def test_one_tensor_over_http(server):
    tensors = {name: np.frombuffer(CONTENT, "u1", 4 * BLOCK, place * BLOCK)
               for place, name in enumerate("abcdefgh")}
    hufflane.safetensors.save_file(tensors, sink := io.BytesIO())
    server.content = sink.getvalue()
    with fsspec.open(server.url) as remote, hufflane.safetensors.safe_open(remote) as file:
        assert_same(file.get_tensor("f"), tensors["f"])
    assert sum(server.sent) < 4 * ONE_BLOCK + 4 * LITTLE


@pytest.mark.parametrize("kind", ["temporary", "spooled", "mmap", "fsspec", "gzip", "zip"])
def test_any_source_that_can_seek_skips_what_is_before(kind, tmp_path):
    frame = flipped(hufflane.compress(CONTENT[:3 * BLOCK]), 5000)
    if kind in ("temporary", "spooled", "mmap"):
        source = {"temporary": tempfile.NamedTemporaryFile,
                  "spooled": tempfile.SpooledTemporaryFile,
                  "mmap": lambda: mmap.mmap(-1, len(frame))}[kind]()
        source.write(frame)
        source.seek(0)
    elif kind == "fsspec":
        (tmp_path / "data").write_bytes(frame)
        source = fsspec.open(tmp_path / "data").open()
    elif kind == "gzip":
        source = gzip.open(io.BytesIO(gzip.compress(frame, 0)))
    else:
        with zipfile.ZipFile(tmp_path / "data", "w") as archive:
            archive.writestr("member", frame)
        source = zipfile.ZipFile(tmp_path / "data").open("member")
    with source, hufflane.open(source) as file:
        assert file.seek(0, io.SEEK_END) == 3 * BLOCK
        file.seek(BLOCK + 5)
        assert file.read() == CONTENT[BLOCK + 5:3 * BLOCK]


def test_consecutive_small_reads_fetch_each_block_once():
    with hufflane.open(source := Counted(FRAME)) as file:
        file.seek(BLOCK)
        assert b"".join(iter(lambda: file.read(4096), b"")) == CONTENT[BLOCK:]
    assert source.size < len(FRAME) + LITTLE and source.reads <= 45


def test_many_appended_frames():
    lines = [b"%09d\n" % number for number in range(20_000)]
    source = Counted(b"".join(map(hufflane.compress, lines)))
    with hufflane.open(source) as file:
        file.seek(10)
        assert list(file) == lines[1:]
        for number in random.Random(0).sample(range(len(lines)), 50):
            file.seek(10 * number)
            assert file.readline() == lines[number]
    assert source.reads < 40


def test_many_frames_in_a_source_that_rewinds_are_read_in_order():
    frames = b"".join(hufflane.compress(CONTENT[start:start + 100_000])
                      for start in range(0, 10_000_000, 100_000))
    with hufflane.open(gzip.open(source := Counted(gzip.compress(frames, 0)))) as file:
        assert file.read(10) == CONTENT[:10]
        file.seek(5_000_000)
        assert file.read(10) == CONTENT[5_000_000:5_000_010]
    assert source.size < 20 * len(frames)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_frame_with_more_blocks_than_its_index_has_entries(threads):
    compressor, rng = hufflane.Compressor(), random.Random(threads)
    bounds = sorted(rng.sample(range(1, 3_000_000), 9000))
    frame = b"".join(compressor.compress(CONTENT[start:end], compressor.FLUSH_BLOCK)
                     for start, end in zip([0, *bounds], bounds)) + compressor.flush()
    content = CONTENT[:bounds[-1]]
    for source in io.BytesIO(frame), Counted(frame):
        with hufflane.open(source, threads=threads) as file:
            for _ in range(100):
                start, size = rng.randrange(len(content)), rng.choice([1, 500, 40_000, 900_000])
                file.seek(start)
                assert file.read(size) == content[start:start + size]


def test_a_fault_of_the_source_is_passed_on_and_can_be_retried():
    class Unreliable(Counted):
        def read(self, size=-1):
            piece = super().read(size)
            if self.reads % 3 == 2 and self.reads < 7:
                raise ConnectionError
            return piece

    with hufflane.open(Unreliable(FRAME)) as file:
        pytest.raises(ConnectionError, file.seek, 9 * BLOCK)
        file.seek(9 * BLOCK)
        pytest.raises(ConnectionError, file.read, 10)
        assert file.read(10) == CONTENT[9 * BLOCK:][:10]


def test_golden_files_through_the_index():
    files = sorted((CHECKOUT / "tests/golden").rglob("*valid/*.hfl"))
    assert len(files) > 100
    for path in files:
        try:
            expected = hufflane.decompress(path.read_bytes())
        except hufflane.Error:
            expected = None
        try:
            with hufflane.open(Counted(path.read_bytes())) as file:
                file.seek(0, io.SEEK_END)
                file.seek(0)
                content = file.read()
        except hufflane.Error:
            content = None
        assert content == expected, path.name
