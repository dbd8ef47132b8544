"""Sample data, and ways to run programs."""

import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np

import hufflane
from hufflane import _native

CHECKOUT = Path(__file__).resolve().parents[2]
COMMAND = os.environ.get("HUFFLANE_COMMAND", CHECKOUT / "build-release/bin/hufflane")
BLOCK = 512 << 10
MAGIC = b"\x89HFL"

# hfl_type
(AUTO, BF16, F16, F32, F64, I8, I16, I32, I24, I64, U8, U16, U32, U64) = range(14)
BE = 64


def run(*arguments, input=None, **options):
    result = subprocess.run([str(each) for each in arguments], input=input, capture_output=True,
                            timeout=300, **options)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")[-4000:]
    return result.stdout


def command(*arguments, input=None):
    return run(COMMAND, *arguments, input=input)


def python(code, *arguments, **options):
    return run(sys.executable, "-c", code, *arguments, **options).decode()


def skewed(size, seed=0):
    """Bytes that compress to about half, and differ from block to block."""
    return (np.random.default_rng(seed).integers(0, 16, size, np.uint8) * 7).tobytes()


def field(shape, dtype="f4", seed=0):
    """Rows that are rough in themselves but like the row above, so that hints matter."""
    rng = np.random.default_rng(seed)
    steps = rng.integers(-2, 3, shape)
    return (rng.integers(1000, 9000, shape[1:]) + steps.cumsum(axis=0)).astype(dtype)


def frame_with(hints, content, level=5, checksum=True):
    """What the library writes for plain bytes, given the type, channels, row and record."""
    return _native.compress(content, hints, level, 1, checksum)


def peak_allocation(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def flipped(data, position):
    damaged = bytearray(data)
    damaged[position] ^= 0x10
    return bytes(damaged)


def forged_total(total):
    """A frame of two blocks whose index, with a valid check, claims `total` bytes of content."""
    import xxhash

    def varint(value):
        groups = [value >> shift & 0x7F for shift in range(0, max(value.bit_length(), 1), 7)]
        return bytes([group | 0x80 for group in groups[:-1]] + groups[-1:])

    frame = hufflane.compress(bytes(2 * BLOCK))
    index_end = len(frame) - 4 - len(varint(2 * len(frame)))
    index = bytearray(frame[index_end - 40:index_end])
    blocks = frame[:int.from_bytes(index[24:32], "little")]
    index[16:24] = total.to_bytes(8, "little")
    check = (xxhash.xxh3_64_intdigest(bytes(index)) & 0xFFFFFFFF).to_bytes(4, "little")
    body = blocks + b"\0" + varint(total) + index + check
    return body + varint(2 * len(body) + 1)[::-1]


def assert_same(actual, expected):
    assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
    assert actual.tobytes() == expected.tobytes()
