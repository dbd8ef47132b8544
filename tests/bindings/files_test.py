"""hufflane.open. Where gzip.open has a behaviour, it is the judge."""

import gzip
import io
import os
import random
import tarfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hufflane
from support import BLOCK, assert_same, command, field, flipped, forged_total, skewed

CONTENT = skewed(3 * BLOCK + 777).replace(b"\x07\x07", b"\n\x07")
FRAME = hufflane.compress(CONTENT)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "data.hfl").write_bytes(FRAME)
    return tmp_path / "data.hfl"


class OnlyReads:
    def __init__(self, data):
        self.source = io.BytesIO(data)

    def read(self, size):
        return self.source.read(min(size, 9999))


class Seeks(OnlyReads):
    def seek(self, offset):
        return self.source.seek(offset)

    def tell(self):
        return self.source.tell()


@pytest.mark.parametrize("threads", [1, 2])
def test_pieces_make_the_frame_of_one_call(path, threads):
    with hufflane.open(path, "wb", level=3, threads=threads, checksum=False) as file:
        for start, end in (0, 1), (1, 1), (1, 70_000), (70_000, len(CONTENT)):
            assert file.write(CONTENT[start:end]) == end - start
            assert file.tell() == end
    assert path.read_bytes() == hufflane.compress(CONTENT, level=3, checksum=False)
    assert command("-dc", path) == CONTENT
    with hufflane.open(os.fsencode(path), threads=threads) as file:
        assert file.read() == CONTENT


@pytest.mark.parametrize("source", ["path", "memory", "offset", "object", "wrapper", "joined"])
def test_reads_and_seeks_as_gzip_does(path, source):
    if source == "offset":
        path.write_bytes(b"preamble" + FRAME)
    elif source == "wrapper":
        path.write_bytes(gzip.compress(FRAME, 0))
    elif source == "joined":
        path.write_bytes(b"".join(hufflane.compress(CONTENT[start:start + 300_001])
                                  for start in range(0, len(CONTENT), 300_001)))
    with (gzip.open if source == "wrapper" else open)(path, "rb") as raw:
        raw.read(8 if source == "offset" else 0)
        ours = hufflane.open({"memory": io.BytesIO(FRAME), "object": Seeks(FRAME), "offset": raw,
                              "wrapper": raw}.get(source, path))
        theirs = gzip.open(io.BytesIO(gzip.compress(CONTENT, 0)))
        rng = random.Random(1)
        for _ in range(150):
            size = rng.choice([0, 1, 100, 40_000, BLOCK, 2 * BLOCK + 1])
            name, *arguments = rng.choice([
                ("read", size), ("read", size), ("read",), ("readline",), ("readline", 3),
                ("seek", size), ("seek", rng.randrange(len(CONTENT) + 99)), ("seek", 1 << 40),
                ("seek", size, 1), ("seek", -size, 1), ("seek", -size, 2), ("rewind",)])
            assert getattr(ours, name)(*arguments) == getattr(theirs, name)(*arguments)
            assert ours.tell() == theirs.tell()
        ours.close()
        assert not raw.closed


def test_the_other_ways_to_read(path):
    with hufflane.open(path) as file:
        assert file.peek(1)[:1] == CONTENT[:1]
        assert file.read1(5) == CONTENT[:5]
        out = np.empty((100, 10), "f4")
        assert file.readinto(out) == 4000 and out.tobytes() == CONTENT[5:4005]
        assert list(file) == io.BytesIO(CONTENT[4005:]).readlines()
        assert (file.name, file.mode) == (str(path), "rb")
        assert os.fstat(file.fileno()).st_size == len(FRAME)


def test_a_seek_decodes_nothing_on_the_way(path):
    path.write_bytes(flipped(FRAME, 5000))
    for source in path, io.BytesIO(path.read_bytes()):
        with hufflane.open(source) as file:
            assert file.seek(BLOCK) == BLOCK
            assert file.read() == CONTENT[BLOCK:]
            file.seek(5)
            with pytest.raises(hufflane.DataError, match="checksum"):
                file.read(1)


def test_a_forged_index_is_not_believed():
    assert forged_total(2 * BLOCK) == hufflane.compress(bytes(2 * BLOCK))
    with pytest.raises(hufflane.DataError, match="corrupt"):
        hufflane.open(io.BytesIO(forged_total(1 << 50))).seek(0, io.SEEK_END)


def test_all_before_a_cut_can_be_read(path):
    path.write_bytes(FRAME[:len(FRAME) * 3 // 4])
    with hufflane.open(path) as file:
        file.seek(1000)
        assert file.read(2 * BLOCK - 1000) == CONTENT[1000:2 * BLOCK]
        for _ in range(2):
            with pytest.raises(EOFError):
                file.read(1)
        file.seek(0)
        assert file.read(10) == CONTENT[:10]
    with pytest.raises(OSError, match="not in hufflane format"):
        hufflane.open(io.BytesIO(b"plain text")).read()


def test_a_file_that_shrinks_after_a_seek(path):
    with hufflane.open(path) as file:
        file.seek(BLOCK)
        path.write_bytes(b"")
        with pytest.raises(hufflane.TruncatedError, match="shrunk"):
            file.read()


def test_a_source_that_cannot_seek():
    with hufflane.open(OnlyReads(FRAME)) as file:
        file.seek(BLOCK + 5)
        assert file.read(10) == CONTENT[BLOCK + 5:BLOCK + 15]
        with pytest.raises(io.UnsupportedOperation, match="backward"):
            file.seek(0)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_flush_gets_through_a_pipe(threads):
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source, ThreadPoolExecutor(1) as pool:
        reader = hufflane.open(source, threads=threads)
        with open(write_end, "wb") as sink, hufflane.open(sink, "w", threads=threads) as writer:
            for line in b"first\n", b"second\n":
                writer.write(line)
                writer.flush()
                assert pool.submit(reader.readline).result(120) == line
        assert reader.read() == b""


def test_text_append_and_exclusive(tmp_path):
    for module in gzip, hufflane:
        path = tmp_path / module.__name__
        with module.open(path, "xt", 9, "utf-16-le", newline="\r\n") as file:
            print("größe", file=file)
        with module.open(path, "at", encoding="utf-16-le", compresslevel=1) as file:
            file.writelines(["a\n", "b"])
        with pytest.raises(FileExistsError):
            module.open(path, "x")
        with module.open(path, "rt", encoding="utf-16-le") as file:
            assert list(file) == ["größe\n", "a\n", "b"]
        with module.open(path) as file:
            assert file.read() == "größe\r\na\nb".encode("utf-16-le")


def test_seeking_forward_while_writing_leaves_zeros(path):
    with hufflane.open(path, "w") as file:
        file.write(b"a")
        assert file.seek(3) == 3 and file.seek(3 * BLOCK, io.SEEK_CUR) == 3 * BLOCK + 3
        file.write(b"b")
    assert hufflane.decompress(path.read_bytes()) == b"a" + bytes(3 * BLOCK + 2) + b"b"


def test_misuse_raises_what_gzip_raises(tmp_path):
    for module in gzip, hufflane:
        path = tmp_path / module.__name__
        with pytest.raises(FileNotFoundError):
            module.open(path)
        with pytest.raises(TypeError):
            module.open(3.5)
        with module.open(path, "w") as writer:
            writer.write(bytes(5))
            writer.flush()
            for call in writer.read, writer.rewind, lambda: writer.seek(0):
                pytest.raises(OSError, call)
            pytest.raises(TypeError, writer.write, "text")
        with module.open(path) as reader:
            pytest.raises(OSError, reader.write, b"")
            assert reader.read() == bytes(5)
        writer.close()
        for call in reader.read, reader.tell, writer.flush, lambda: writer.write(b""):
            pytest.raises(ValueError, call)


@pytest.mark.parametrize("mode, options", [
    ("w+", {}), ("wbt", {}), ("", {}), ("wb", {"encoding": "ascii"}), ("wb", {"level": 0}),
    ("wb", {"compresslevel": 10}), ("wb", {"threads": -1}), ("wt", {"newline": "x"}),
    ("wt", {"encoding": "none such"})])
def test_a_bad_argument_leaves_the_file_alone(path, mode, options):
    with pytest.raises((ValueError, LookupError)):
        hufflane.open(path, mode, **options)
    assert path.read_bytes() == FRAME


def test_an_empty_file_and_one_never_closed(path):
    hufflane.open(path, "w").close()
    assert path.read_bytes() == hufflane.compress(b"")
    hufflane.open(path, "w").write(b"dropped")
    assert hufflane.decompress(path.read_bytes()) == b"dropped"


def test_short_and_failed_writes():
    class Disk(io.RawIOBase):
        def __init__(self, room):
            self.data, self.room = bytearray(), room

        def write(self, piece):
            if len(self.data) >= self.room:
                self.room = 1 << 30
                raise OSError("disk full")
            self.data += piece[:50_000]
            return len(piece[:50_000])

    with hufflane.open(disk := Disk(1 << 30), "w") as file:
        file.write(CONTENT)
    assert disk.data == FRAME
    with hufflane.open(disk := Disk(100_000), "w") as file:
        with pytest.raises(OSError, match="disk full"):
            file.write(CONTENT)
        with pytest.raises(OSError, match="earlier write"):
            file.write(b"more")
    with pytest.raises(hufflane.TruncatedError):
        hufflane.decompress(disk.data)


def test_threads_share_a_writer(path):
    records = [bytes([i]) * 100_000 for i in range(64)]
    with hufflane.open(path, "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, records))
    with hufflane.open(path) as file:
        assert sorted(iter(lambda: file.read(100_000), b"")) == records


def test_arrays_numpy_and_tarfile(path):
    data = field((300, 500))
    with hufflane.open(path, "w") as file:
        np.save(file, data)
        for more in data.T, data.view("M8[s]"), data[:0], data[0, 0]:
            assert file.write(more) == more.nbytes
    with hufflane.open(path) as file:
        assert_same(np.load(file), data)
        assert file.read() == data.T.tobytes() + data.tobytes() + data[0, 0].tobytes()
    with hufflane.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as archive:
        archive.add(__file__, "member")
    with hufflane.open(path) as file, tarfile.open(fileobj=file) as archive:
        assert archive.extractfile("member").read().startswith(b'"""hufflane.open.')


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_archives(path, save):
    data = field((300, 500))
    with hufflane.open(path, "w") as file:
        save(file, first=data, second=data.T)
    with hufflane.open(path) as file, np.load(file) as archive:
        assert_same(archive["second"], data.T)
        assert_same(archive["first"], data)


def test_a_writer_may_seek_to_where_it_is(path):
    with hufflane.open(path, "w") as file:
        file.write(b"abc")
        assert file.seek(file.tell()) == file.seek(0, io.SEEK_CUR) == 3


def test_the_file_goes_by_either_name(path):
    assert hufflane.open(filename=path).read() == hufflane.open(file=path).read() == CONTENT
    for arguments in {}, {"file": path, "filename": path}:
        with pytest.raises(TypeError, match="exactly one"):
            hufflane.open(**arguments)
