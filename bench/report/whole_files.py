"""The bytes model on whole files: levels, targets and peers."""

from . import charts
from .markdown import Aim, Blocks, Limit, aims_table, change, percent, speed, table, times
from .results import DIRECTIONS, Results, hufflane
from .runner import TARGETS, Runner, codec_options

PEERS = {"huff0": "huff0", "rans0": "htscodecs rANS, order 0", "zlib": "zlib, Huffman only"}


def coder(target: str, level: int = 5) -> str:
    return hufflane(target=target, level=level)


def aims(results: Results, best: str) -> list[Aim]:
    default = coder(best)
    worst = max(results.files, key=lambda file: results.on(file).growth(default))
    return [
        Aim("AVX-512 decode", results.speedup(coder("avx512"), "decode"), 6, 9),
        Aim("AVX-512 encode", results.speedup(coder("avx512"), "encode"), 4.5, 7),
        Limit("Size", results.growth(default), 0, -0.01),
        Limit(f"Size, worst file ({worst})", results.on(worst).growth(default), 0.007),
        Aim("AVX-512 encode, level 1", results.speedup(coder("avx512", 1), "encode"), 8, 12),
        Limit("Size, level 1", results.growth(coder(best, 1)), 0.025),
        Aim("AVX2 encode", results.speedup(coder("avx2"), "encode"), 1.4, 2.5),
        Aim("AVX2 decode", results.speedup(coder("avx2"), "decode"), 1.5, 2.5),
    ]


def coders_table(results: Results, labels: dict[str, str]) -> str:
    return table(
        ["Coder", "Size", "Encode, GB/s", "Decode, GB/s", "Encode / huff0", "Decode / huff0"],
        ([label, percent(results.size(name)),
          *(speed(results.speed(name, direction)) for direction in DIRECTIONS),
          *(times(results.speedup(name, direction)) for direction in DIRECTIONS)]
         for name, label in labels.items() if name in results.coders()))


def files_table(results: Results, default: str) -> str:
    return table(
        ["File", "Size / huff0", "Encode / huff0", "Decode / huff0"],
        ([file, change(results.on(file).growth(default)),
          *(times(results.on(file).speedup(default, direction)) for direction in DIRECTIONS)]
         for file in results.files))


def report(runner: Runner) -> Blocks:
    best = runner.target
    default, name = coder(best), f"hufflane, {TARGETS[best]}"
    lower = [target for target in list(TARGETS)[list(TARGETS).index(best) + 1:] if target != "neon"]
    levels = {coder(best, level): f"Level {level}" for level in range(1, 10)}
    labels = {
        default: name,
        f"{default}:checksum=0": f"{name}, no checksum",
        **{coder(target): f"hufflane, {TARGETS[target]}" for target in lower},
        **PEERS,
        "memcpy": "memcpy",
    }
    results = runner.measure("bytes", "codec_bench", codec_options(list(labels | levels)), rounds=4)

    headline = {coder(best, 1): f"{name}, level 1",
                **{key: labels[key] for key in (default, coder("avx2"), *PEERS) if key in labels}}
    charts.draw_bars(
        runner.charts / "headline.svg", results, headline,
        f"Whole calls with the bytes model, on one core of {runner.processor}.\n"
        f"Geometric mean of {len(results.files)} files; compressed size in brackets.")
    return {
        "bytes-aims": f"{aims_table(aims(results, best))}\n\n{runner.caption()}",
        "bytes-coders": coders_table(results, labels),
        "bytes-levels": coders_table(results, levels),
        "bytes-files": files_table(results, default),
    }
