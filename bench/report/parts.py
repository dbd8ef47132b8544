"""The sections that have a program of their own."""

from .markdown import Blocks, change, speed, table, times
from .results import DIRECTIONS, Results
from .runner import ROOT, TARGETS, Runner

PIECE_SIZE = 128 << 10
STAGES = {
    ("count", "encode"): "Count bytes",
    ("segment-level-5", "encode"): "Count by chunk and merge chunks, level 5",
    ("segment-level-1", "encode"): "Count a sample, level 1",
    ("quick-code", "encode"): "Build a code: aligned, quick",
    ("best-code", "encode"): "Build a code: aligned, best",
    ("limited-code", "encode"): "Build a code: optimal, up to 15 bits",
    ("table", "encode"): "Write its table",
    ("lanes", "encode"): "Encode 256 lanes",
    ("checksum", "encode"): "Checksum, either way",
    ("table", "decode"): "Read a table and prepare its lookups",
    ("lanes", "decode"): "Decode 256 lanes, their table included",
}
STRING_CALLS = {"hufflane": "one call each", "hufflane-tight": "one call each, no spare room",
                "hufflane-batch": "batch"}


def report_stages(runner: Runner) -> Blocks:
    # stages_bench puts the stage in the coder's place, and the target in the buffer's.
    results = runner.measure("stages", "stages_bench", rounds=1)
    rows = ([label, *(speed(PIECE_SIZE / 1e3 / results.at(target).speed(*stage))
                      for target in results.buffers())] for stage, label in STAGES.items())
    head = ["Stage", *(f"{TARGETS[target]}, µs" for target in results.buffers())]
    return {"stages": f"{table(head, rows)}\n\n{runner.caption()}"}


def string_row(results: Results, coder: str) -> list[str]:
    def over_huff0(direction: str) -> float:
        return min(results.speedup(coder, direction, peer) for peer in ("huff0-x1", "huff0-x2"))

    return [f"{results.buffer.replace('-', ' to ')} bytes, {STRING_CALLS[coder]}",
            change(results.growth(coder, "huff0-x1")),
            *(speed(results.speed(coder, direction)) for direction in DIRECTIONS),
            *(times(over_huff0(direction)) for direction in DIRECTIONS)]


def report_strings(runner: Runner) -> Blocks:
    results = runner.measure("strings", "strings_bench", rounds=3, repetitions=1)
    head = ["Strings", "Size / huff0", "Encode, GB/s", "Decode, GB/s", "Encode / huff0",
            "Decode / huff0"]
    rows = (string_row(results.at(length), coder)
            for length in results.buffers() for coder in STRING_CALLS)
    return {"strings": f"{table(head, rows)}\n\n{runner.caption()}"}


def report_command(runner: Runner) -> Blocks:
    text = runner.text("command.md", [ROOT / "bench/files_bench.py", "--bin", runner.programs,
                                      *(["--quick"] if runner.quick else []), runner.bytes_folder])
    return {"command": f"{text}\n\n{runner.caption()}"}
