"""The results of benchmarks named GROUP/CODER/DIRECTION/BUFFER/FILE."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import isnan, nan
from statistics import geometric_mean, median
from typing import Any

DIRECTIONS = ("encode", "decode")


def hufflane(**settings: int | str) -> str:
    """The name by which codec_bench knows hufflane with these settings, and otherwise defaults."""
    return "hufflane" + "".join(f":{key}={value}" for key, value in settings.items())


@dataclass(frozen=True)
class Results:
    """A view of some files at one buffer size. Figures are geometric means over those files.

    What was not measured, such as an absent peer, is NaN, and so is all that is derived from it.
    """

    speeds: dict[tuple[str, str, str, str], float]
    ratios: dict[tuple[str, str, str], float]
    files: list[str]
    buffer: str = "whole"

    @staticmethod
    def parse(runs: Iterable[dict[str, Any]]) -> "Results":
        """Keeps each benchmark's best repetition: other work on a machine only ever slows it."""
        speeds: dict[tuple[str, str, str, str], float] = {}
        ratios = {}
        for run in runs:
            if run.get("error_occurred"):
                raise ValueError(f"{run['name']}: {run['error_message']}")
            if run["run_type"] != "iteration":
                continue
            name = run["run_name"].removesuffix("/real_time").removesuffix("/repeats:1")
            _, coder, direction, buffer, file = name.split("/", 4)
            key = (coder, direction, buffer, file)
            speeds[key] = max(speeds.get(key, 0), run["bytes_per_second"] / 1e9)
            ratios[coder, buffer, file] = run.get("ratio", nan)
        return Results(speeds, ratios, list(dict.fromkeys(key[3] for key in speeds)))

    @staticmethod
    def joined(parts: list["Results"]) -> "Results":
        """The results of several runs, of which the first has all the files."""
        speeds: dict[tuple[str, str, str, str], float] = {}
        for part in parts:
            speeds |= {key: max(value, speeds.get(key, 0)) for key, value in part.speeds.items()}
        return Results(speeds, {key: value for part in parts for key, value in part.ratios.items()},
                       parts[0].files)

    def at(self, buffer: int | str) -> "Results":
        return replace(self, buffer=str(buffer))

    def on(self, file: str) -> "Results":
        return replace(self, files=[file])

    def among(self, files: Iterable[str]) -> "Results":
        return replace(self, files=list(files))

    def measured_with(self, coder: str) -> "Results":
        """Only the files that the coder took."""
        return self.among(file for file in self.files if (coder, self.buffer, file) in self.ratios)

    def by_file(self, figure: Callable[["Results"], float]) -> dict[str, float]:
        return {file: figure(self.on(file)) for file in self.files}

    def took_all(self, coder: str) -> bool:
        return not isnan(self.size(coder))

    def buffers(self) -> list[str]:
        return list(dict.fromkeys(key[2] for key in self.speeds))

    def speed(self, coder: str, direction: str) -> float:
        """In GB/s of uncompressed data."""
        return self._mean(lambda file: self.speeds.get((coder, direction, self.buffer, file), nan))

    def size(self, coder: str) -> float:
        """As a fraction of the input."""
        return self._mean(lambda file: self.ratios.get((coder, self.buffer, file), nan))

    def speedup(self, coder: str, direction: str, peer: str) -> float:
        return self.speed(coder, direction) / self.speed(peer, direction)

    def size_over(self, coder: str, peer: str) -> float:
        return self.size(coder) / self.size(peer)

    def median(self, figure: Callable[["Results"], float]) -> float:
        figures = self.by_file(figure).values()
        return nan if not figures or any(map(isnan, figures)) else median(figures)

    def _mean(self, figure: Callable[[str], float]) -> float:
        figures = [figure(file) for file in self.files]
        return nan if not figures or any(map(isnan, figures)) else geometric_mean(figures)
