"""Every model on every file, beside zstd."""

from collections.abc import Callable

from .markdown import Aim, Blocks, Limit, aims_table, percent, speed, table
from .results import DIRECTIONS, Results, hufflane
from .runner import Runner, codec_options

FORCED = ("bytes", "planes", "context", "pairs")
AUTO, BEST = hufflane("auto"), hufflane("auto", level=9)
BYTES, CONTEXT, PAIRS = hufflane("bytes"), hufflane("context"), hufflane("pairs")
COLUMNS = {AUTO: "auto", BEST: "auto -9", **{hufflane(model): model for model in FORCED},
           "zstd1": "zstd -1", "zstd3": "zstd -3"}

# The largest size accepted, by file of the project's corpus.
PLANES_SIZES = {"typed/esrgan.bf16": 0.658, "typed/esrgan.fp32": 0.832, "bytes/x-ray": 0.538,
                "typed/drums-stereo.s16": 0.558, "typed/camera-512x512.u8": 0.588}
CONTEXT_SIZES = {"bytes/dickens": 0.453, "bytes/illumina.qual": 0.317, "bytes/xml": 0.38}
PAIRS_SIZES = {"bytes/ptt5": 0.162}


def short(file: str) -> str:
    return file.rpartition("/")[2]


def size_aims(results: Results, label: str, coder: str, limits: dict[str, float]) -> list[Aim]:
    return [Limit(f"{label}: size of {short(file)}", results.on(file).size(coder), limit,
                  show=percent) for file, limit in limits.items()]


def best_level_aim(results: Results, forced: Results) -> Aim:
    def excess(file: str) -> float:
        smallest = min(min(results.on(file).size(hufflane(model)),
                           forced.on(file).size(hufflane(model, level=9))) for model in FORCED)
        return results.on(file).size(BEST) / smallest - 1

    worst = max(results.files, key=excess)
    return Limit(f"auto -9: size over the best model's, worst file ({short(worst)})",
                 excess(worst), 0.005)


def aims(results: Results, forced: Results) -> list[Aim]:
    weights, text, fax = map(results.on, ("typed/esrgan.bf16", "bytes/dickens", "bytes/ptt5"))
    return [
        *size_aims(results, "auto", AUTO, PLANES_SIZES),
        Aim("auto: encode of esrgan.bf16 over huff0", weights.speedup(AUTO, "encode"), 4.5, 8),
        Aim("auto: decode of esrgan.bf16 over huff0", weights.speedup(AUTO, "decode"), 6, 10),
        Aim("auto: encode of dickens over bytes", text.speedup(AUTO, "encode", BYTES), 0.9),
        best_level_aim(results, forced),
        *size_aims(results, "context", CONTEXT, CONTEXT_SIZES),
        *(Aim(f"context: {direction} of {short(file)} over order-1 rANS",
              results.on(file).speedup(CONTEXT, direction, "rans1"), 1, 2)
          for file in CONTEXT_SIZES for direction in DIRECTIONS),
        *size_aims(results, "pairs", PAIRS, PAIRS_SIZES),
        *(Aim(f"pairs: {direction} of ptt5 over huff0", fax.speedup(PAIRS, direction), 1)
          for direction in DIRECTIONS),
    ]


def by_file(results: Results, figure: Callable[[Results, str], float],
            show: Callable[[float], str], best: Callable[[list[float]], float]) -> str:
    """A table of one figure for each file and coder, with each row's best in bold."""
    def row(file: str) -> list[str]:
        figures = [figure(results.on(file), coder) for coder in COLUMNS]
        winner = show(best(figures))
        return [file, *(f"**{cell}**" if cell == winner else cell for cell in map(show, figures))]

    return table(["File", *COLUMNS.values()], map(row, results.files))


def report(runner: Runner) -> Blocks:
    results = runner.measure("models", "codec_bench", codec_options([*COLUMNS, "huff0", "rans1"]),
                             folder=runner.folder, rounds=3)
    forced = runner.measure("models-level-9", "codec_bench",
                            [*codec_options([hufflane(model, level=9) for model in FORCED]),
                             "--benchmark_filter=/encode/"],
                            folder=runner.folder, rounds=1, repetitions=1)
    return {
        "models-aims": f"{aims_table(aims(results, forced))}\n\n{runner.caption(runner.folder)}",
        "models-sizes": by_file(results, Results.size, percent, min),
        "models-encode": by_file(results, lambda on, coder: on.speed(coder, "encode"), speed, max),
        "models-decode": by_file(results, lambda on, coder: on.speed(coder, "decode"), speed, max),
    }
