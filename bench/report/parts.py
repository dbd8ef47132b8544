"""The sections that have a program of their own."""

from pathlib import Path

from .markdown import Blocks, speed, table, times
from .projection import TITLE as PROJECTION_TITLE
from .results import DIRECTIONS, Results
from .runner import ROOT, TARGETS, Runner

PIECE_SIZE = 128 << 10
STAGES = {
    ("count", "encode"): "Count bytes",
    ("segment-level-5", "encode"): "Count by chunk, and merge chunks that are alike (level 5)",
    ("segment-level-1", "encode"): "Count a sample (level 1)",
    ("quick-code", "encode"): "Build an aligned code by the quick method",
    ("best-code", "encode"): "Search for the best aligned code",
    ("limited-code", "encode"): "Build the optimal code of up to 15 bits (level 9)",
    ("table", "encode"): "Write its table",
    ("lanes", "encode"): "Encode 256 lanes",
    ("checksum", "encode"): "Checksum, either way",
    ("table", "decode"): "Read a table and prepare its lookups",
    ("lanes", "decode"): "Decode 256 lanes, their table included",
}
STRING_CALLS = {"hufflane": "one call each", "hufflane-batch": "batch"}


def report_stages(runner: Runner) -> Blocks:
    files = runner.group("bytes")
    # stages_bench puts the stage in the coder's place, and the target in the buffer's.
    results = runner.measure("stages", "stages_bench", [], files, rounds=1)
    rows = ([label, *(speed(PIECE_SIZE / 1e3 / results.at(target).speed(*stage))
                      for target in results.buffers())] for stage, label in STAGES.items())
    head = ["Stage", *(f"{TARGETS[target]}, µs" for target in results.buffers())]
    return {"stages": f"{table(head, rows)}\n\n{runner.caption(files)}"}


def string_row(results: Results, coder: str) -> list[str]:
    def over_huff0(direction: str) -> float:
        return min(results.speedup(coder, direction, peer) for peer in ("huff0-x1", "huff0-x2"))

    return [f"{results.buffer.replace('-', ' to ')} bytes, {STRING_CALLS[coder]}",
            times(results.size_over(coder, "huff0-x1")),
            *(speed(results.speed(coder, direction)) for direction in DIRECTIONS),
            *(times(over_huff0(direction)) for direction in DIRECTIONS)]


def report_strings(runner: Runner) -> Blocks:
    files = runner.group("bytes")
    results = runner.measure("strings", "strings_bench", [], files, rounds=2, repetitions=1)
    head = ["Strings", "Size over huff0's", "Encode, GB/s", "Decode, GB/s", "Encode over huff0",
            "Decode over huff0"]
    rows = (string_row(results.at(length), coder)
            for length in results.buffers() for coder in STRING_CALLS)
    return {"strings": f"{table(head, rows)}\n\n{runner.caption(files)}"}


def script_output(runner: Runner, script: str, *arguments: str | Path) -> str:
    return runner.text(f"{script}.md", [ROOT / "bench" / script, "--bin", runner.programs,
                                        *arguments])


def report_command(runner: Runner) -> Blocks:
    text = script_output(runner, "files_bench.py", *(["--quick"] if runner.setup.quick else []),
                         runner.group_folder("bytes"))
    return {"command": f"{text}\n\n{runner.caption(runner.group('bytes'))}"}


def report_threads(runner: Runner) -> Blocks:
    text = script_output(runner, "threads_bench.py",
                         "--quick" if runner.setup.quick else "--rounds=3",
                         runner.group_folder("bytes"))
    gains, title, projection = text.partition(PROJECTION_TITLE)
    caption = runner.caption(runner.group("bytes"))
    return {"threads": f"{gains.strip()}\n\n{caption}",
            "projection": f"{title + projection or gains}\n\n{caption}"}


def report_pack(runner: Runner) -> Blocks:
    files = list(dict.fromkeys(runner.group("bytes") + runner.files_in("pack")))
    text = script_output(runner, "design_bench.py", *files)
    return {"pack": f"{text}\n\n{runner.caption(files)}"}
