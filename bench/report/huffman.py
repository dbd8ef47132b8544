"""The bytes model, which is Huffman coding and no more, beside other entropy coders."""

from functools import cache

from .markdown import Blocks
from .results import Results, hufflane
from .runner import HEADLINE_ROUNDS, TARGETS, Runner, codec_options
from .tables import Labels, coders_table, losses_list, on_each

MARKERS = ("bytes-coders", "bytes-losses")
PEERS: Labels = {"huff0": "huff0", "rans0": "htscodecs rANS, order 0", "zlib": "zlib, Huffman only"}


def bytes_model(target: str) -> str:
    return hufflane(target=target, model="bytes")


@cache
def measure(runner: Runner) -> Results:
    files = runner.group("bytes")
    fast = [*on_each(runner.vector_targets[::-1], model="bytes"), "huff0", "rans0"]
    slow = [bytes_model("scalar"), "zlib"]
    return Results.joined([
        runner.measure("bytes", "codec_bench", codec_options(fast), files, rounds=HEADLINE_ROUNDS),
        runner.measure_slow("bytes-slow", codec_options(slow), files)])


def report(runner: Runner) -> Blocks:
    results = measure(runner)
    ours = {bytes_model(target): f"The bytes model, {TARGETS[target]}" for target in runner.targets}
    return {
        "bytes-coders": "\n\n".join([coders_table(results, ours | PEERS, ["huff0"], "huff0"),
                                     runner.caption(results.files)]),
        "bytes-losses": losses_list(results, bytes_model(runner.target), {"huff0": "huff0"}),
    }
