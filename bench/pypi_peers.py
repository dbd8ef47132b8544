#!/usr/bin/env python3
"""Times pcodec and ZipNN, whichever this Python has, on the files whose layout is known. Prints
the JSON that codec_bench would.

Each peer gets the numbers as it likes them, and the time to arrange them so is not counted.
"""

import argparse
import importlib
import importlib.metadata
import importlib.util
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from report.layouts import Layout, read_layouts


class Pass(NamedTuple):
    """One verified round trip."""

    coded_size: int
    encode_seconds: float
    decode_seconds: float


def elements_of(body: bytes, layout: Layout) -> NDArray[Any]:
    """The whole samples or records in `body`, one a row, in a native type that pcodec has."""
    if layout.record:
        # The fields are unknown, so a record is cut into the widest words, up to 4 bytes, that fit.
        width = next(width for width in (4, 2, 1) if layout.record % width == 0)
        return elements_of(body, Layout(f"u{8 * width}", 0, layout.record // width, 0, 0))
    name = layout.type.removesuffix("be").replace("bf", "u")
    order = ">" if layout.type.endswith("be") else "<"
    width, channels = int(name[1:]) // 8, max(layout.channels, 1)
    count = len(body) // (width * channels) * channels
    if width == 3:
        triples = np.frombuffer(body, np.uint8, 3 * count).reshape(-1, 3)
        words = np.zeros((count, 4), np.uint8)
        words[:, 1:] = triples if order == "<" else triples[:, ::-1]
        return (words.view("<i4") >> 8).reshape(-1, channels)
    numbers = np.frombuffer(body, f"{order}{name[0]}{width}", count)
    return numbers.astype(f"={name[0]}{width}").reshape(-1, channels)


def pcodec_passes(body: bytes, layout: Layout) -> Iterator[Pass]:
    """pcodec models one sequence, so each channel is compressed alone."""
    pcodec = importlib.import_module("pcodec")
    config = pcodec.ChunkConfig(enable_8_bit=True)
    samples = elements_of(body, layout)
    left_over = len(body) - samples.size * (3 if "24" in layout.type else samples.itemsize)
    columns = [np.ascontiguousarray(column) for column in samples.T]
    while True:
        restored = [np.full_like(column, 1) for column in columns]
        start = time.perf_counter()
        coded = [pcodec.standalone.simple_compress(column, config) for column in columns]
        middle = time.perf_counter()
        for source, column in zip(coded, restored):
            pcodec.standalone.simple_decompress_into(source, column)
        end = time.perf_counter()
        # As bytes, because a NaN equals nothing.
        if any(back.tobytes() != column.tobytes() for back, column in zip(restored, columns)):
            raise ValueError("the decoded numbers differ from the input")
        yield Pass(sum(map(len, coded)) + left_over, middle - start, end - middle)


def zipnn_passes(body: bytes, layout: Layout) -> Iterator[Pass]:
    """Yields nothing for the types that ZipNN lacks."""
    dtypes = {"bf16": "bfloat16", "f16": "float16", "f32": "float32"}
    name = layout.type.removesuffix("be")
    if name not in dtypes or layout.record:
        return
    numbers = elements_of(body, layout).tobytes()
    coder = importlib.import_module("zipnn").ZipNN(bytearray_dtype=dtypes[name], threads=1)
    while True:
        # ZipNN rearranges the bits of its input in place.
        source = bytearray(numbers)
        start = time.perf_counter()
        coded = coder.compress(source)
        middle = time.perf_counter()
        restored = coder.decompress(coded)
        end = time.perf_counter()
        if bytes(restored) != numbers:
            raise ValueError("the decoded numbers differ from the input")
        yield Pass(len(coded) + len(body) - len(numbers), middle - start, end - middle)


PEERS = {"pcodec": pcodec_passes, "zipnn": zipnn_passes}


def measure(peer: str, file: str, layout: Layout, passes: int) -> Iterator[dict[str, Any]]:
    """The header, and any bytes after the last whole sample, count as stored."""
    content = Path(file).read_bytes()
    try:
        for _, each in zip(range(passes), PEERS[peer](content[layout.offset:], layout)):
            for direction, seconds in (("encode", each.encode_seconds),
                                       ("decode", each.decode_seconds)):
                yield {"run_name": f"codec/{peer}/{direction}/whole/{file}",
                       "run_type": "iteration", "bytes_per_second": len(content) / seconds,
                       "ratio": (layout.offset + each.coded_size) / len(content)}
    except ValueError as error:
        raise ValueError(f"{peer} on {file}: {error}") from error


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--layouts", type=Path, default=Path(__file__).with_name("layouts.tsv"))
    parser.add_argument("--passes", type=int, default=5)
    arguments = parser.parse_args()
    try:
        peers = [peer for peer in PEERS if importlib.util.find_spec(peer)]
        if not peers:
            raise ValueError(f"{sys.executable} has neither pcodec nor zipnn")
        layouts = read_layouts(arguments.layouts)
        runs = [run for file in arguments.files if Path(file).name in layouts for peer in peers
                for run in measure(peer, file, layouts[Path(file).name], arguments.passes)]
    except (OSError, ValueError) as error:
        sys.exit(f"pypi_peers.py: {error}")
    versions = ", ".join(f"{peer} {importlib.metadata.version(peer)}" for peer in peers)
    json.dump({"context": {"peers": versions}, "benchmarks": runs}, sys.stdout, indent=1)


if __name__ == "__main__":
    main()
