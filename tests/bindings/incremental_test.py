"""Compressor and Decompressor. Where lzma's have a behaviour, they are the judges."""

import lzma
import pickle
import random

import pytest

import hufflane
from hufflane import Compressor, Decompressor
from support import BLOCK, CHECKOUT, field, flipped, peak_allocation, skewed

CONTENT = skewed(5 * BLOCK + 777)
FRAME = hufflane.compress(CONTENT)


def pieces(data, seed):
    rng, start = random.Random(seed), 0
    while start < len(data):
        size = rng.choice([0, 1, 7, 5000, 300_000, 2 * BLOCK])
        yield data[start:start + size]
        start += size


@pytest.mark.parametrize("options", [{}, {"level": 1, "threads": 2, "checksum": False}])
def test_pieces_make_the_frame_of_one_call(options):
    compressor = Compressor(**options)
    for seed in range(3):
        frame = b"".join(map(compressor.compress, pieces(CONTENT, seed))) + compressor.flush()
        assert frame == hufflane.compress(CONTENT, **options)


def test_modes():
    compressor, decompressor = Compressor(level=None), Decompressor()
    assert compressor.last_mode == Compressor.FLUSH_FRAME
    assert decompressor.decompress(compressor.compress(b"held")) == b""
    assert compressor.last_mode == Compressor.CONTINUE
    assert decompressor.decompress(compressor.flush(Compressor.FLUSH_BLOCK)) == b"held"
    data = field((20, 30)).T
    assert decompressor.decompress(compressor.compress(data, Compressor.FLUSH_BLOCK)) == (
        data.tobytes())
    assert not decompressor.eof
    assert decompressor.decompress(compressor.compress(b"end", Compressor.FLUSH_FRAME)) == b"end"
    assert decompressor.eof and compressor.flush() == hufflane.compress(b"")
    for call in lambda: compressor.flush(Compressor.CONTINUE), lambda: compressor.compress(b"", 3):
        with pytest.raises(ValueError, match="mode"):
            call()


def test_a_pledged_size():
    compressor = Compressor()
    compressor.set_pledged_input_size(5)
    frame = compressor.compress(b"abc")
    for call in (compressor.flush, lambda: compressor.compress(b"abc"),
                 lambda: compressor.set_pledged_input_size(3)):
        with pytest.raises(ValueError, match="pledged"):
            call()
    assert hufflane.decompress(frame + compressor.compress(b"de") + compressor.flush()) == b"abcde"
    assert compressor.flush() == hufflane.compress(b"")


@pytest.mark.parametrize("most", [-1, 1000, BLOCK, BLOCK + 1])
@pytest.mark.parametrize("threads", [1, 2])
def test_any_pieces_and_max_length(most, threads):
    decompressor, results = Decompressor(threads=threads), []
    source = pieces(FRAME + FRAME, most)
    while not decompressor.eof:
        assert decompressor.unused_data == b""
        piece = bytearray(next(source) if decompressor.needs_input else b"")
        results.append(decompressor.decompress(piece, max_length=most))
        piece.clear()
        assert most < 0 or len(results[-1]) <= most
    assert b"".join(results) == CONTENT
    assert decompressor.unused_data + b"".join(source) == FRAME


@pytest.mark.parametrize("module, kind", [(lzma, lzma.LZMADecompressor), (hufflane, Decompressor)])
def test_states_as_in_lzma(module, kind):
    content = CONTENT[:1000]
    frame, decompressor = module.compress(content), kind()

    def after(data, most):
        return (decompressor.decompress(data, most), decompressor.eof, decompressor.needs_input,
                decompressor.unused_data)

    assert after(b"", -1) == after(frame[:3], -1) == (b"", False, True, b"")
    assert after(frame[3:] + b"\0\0", 0) == (b"", False, False, b"")
    assert after(b"more", 10) == (content[:10], False, False, b"")
    assert after(b"", 5000) == (content[10:], True, False, b"\0\0more")
    pytest.raises(EOFError, decompressor.decompress, b"")
    pytest.raises(TypeError, kind().decompress, "text")
    pytest.raises(TypeError, pickle.dumps, kind())


def test_byte_by_byte_and_cut():
    frame, decompressor = hufflane.compress(bytes(2 * BLOCK + 5)), Decompressor()
    content = b"".join(decompressor.decompress(bytes([byte])) for byte in frame[:-1])
    assert content == bytes(2 * BLOCK + 5) and decompressor.needs_input and not decompressor.eof
    assert decompressor.decompress(frame[-1:]) == b"" and decompressor.eof


def test_max_length_bounds_the_memory():
    bomb = hufflane.compress(bytes(1 << 26))
    assert peak_allocation(lambda: Decompressor().decompress(bomb, 1000)) < 100_000
    assert Decompressor().decompress(hufflane.compress(bytes(99 << 20))) == bytes(99 << 20)


@pytest.mark.parametrize("frame, cause", [
    (b"plain text", "not in hufflane format"), (flipped(FRAME, len(FRAME) // 2), "checksum"),
    (flipped(FRAME, -12), "corrupt")], ids=lambda _: "")
def test_damage_raises_at_once_and_for_good(frame, cause):
    decompressor = Decompressor()
    with pytest.raises(hufflane.DataError, match=cause):
        decompressor.decompress(frame)
    pytest.raises(hufflane.DataError, decompressor.decompress, b"")
    assert not decompressor.eof


def test_golden_files():
    files = sorted((CHECKOUT / "tests/golden").rglob("*valid/*.hfl"))
    assert len(files) > 100
    for file in files:
        rest, content, expected = file.read_bytes(), b"", None
        try:
            expected = hufflane.decompress(rest)
        except hufflane.Error:
            pass
        try:
            while True:
                decompressor = Decompressor()
                content += decompressor.decompress(rest)
                rest = decompressor.unused_data
                if not any(rest):
                    break
        except hufflane.Error:
            pass
        assert (content if decompressor.eof else None) == expected, file.name
