"""Every model on general data, beside order-1 rANS and zstd."""

from .markdown import Blocks, table, times
from .results import DIRECTIONS, Results, hufflane
from .runner import Runner, codec_options
from .tables import size_rows

MARKERS = ("models",)
AUTO, BEST = hufflane(), hufflane(level=9)
COLUMNS = {AUTO: "auto", BEST: "auto -9",
           **{hufflane(model=model): model for model in ("bytes", "planes", "context", "pairs")},
           "rans1": "rANS, order 1", "zstd1": "zstd -1", "zstd3": "zstd -3"}
SLOW = (BEST, "zstd3")


def report(runner: Runner) -> Blocks:
    files = runner.group("bytes")
    results = Results.joined([
        runner.measure("models", "codec_bench",
                       codec_options(coder for coder in COLUMNS if coder not in SLOW), files,
                       rounds=2),
        runner.measure("models-slow", "codec_bench", codec_options(SLOW), files, rounds=1)])
    speeds = ([f"*{direction.capitalize()} speed over auto's*",
               *(times(results.speedup(coder, direction, AUTO)) for coder in COLUMNS)]
              for direction in DIRECTIONS)
    text = table(["Size", *COLUMNS.values()], [*size_rows(results, COLUMNS), *speeds])
    return {"models": f"{text}\n\n{runner.caption(files)}"}
