"""Every model on everyday files, beside an order-1 rANS coder."""

from .markdown import Blocks, percent, speed, table
from .results import DIRECTIONS, hufflane
from .runner import Runner, codec_options
from .tables import measured

MARKERS = ("models",)
MODELS = ("auto", "bytes", "planes", "repeats", "context", "pairs")
LABELS = {**{hufflane(model=model): f"`{model}`" for model in MODELS},
          "rans1": "htscodecs rANS, order 1"}


def report(runner: Runner) -> Blocks:
    files = runner.group("files", "bytes")
    results = runner.measure("models", "codec_bench", codec_options(LABELS), files, rounds=2)
    rows = ([label, percent(results.size(coder)),
             *(speed(results.speed(coder, direction)) for direction in DIRECTIONS)]
            for coder, label in measured(results, LABELS).items())
    text = table(["Model", "Size", "Encode, GB/s", "Decode, GB/s"], rows)
    return {"models": f"{text}\n\n{runner.caption(files)}"}
