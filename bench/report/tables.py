"""The tables that more than one section has."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from math import isnan

from .markdown import change, marked_rows, percent, speed, table, times
from .results import DIRECTIONS, Results, hufflane
from .runner import TARGETS
from .wording import short

Settings = dict[str, int | str]


@dataclass
class Comparison:
    """hufflane with some settings against a peer, or with none against its own defaults."""

    label: str
    results: Results
    peer: str | None
    settings: Settings = field(default_factory=dict)

    def row(self, targets: list[str]) -> list[str]:
        def pair(target: str) -> tuple[str, str]:
            return hufflane(target=target, **self.settings), self.peer or hufflane(target=target)

        return [self.label, change(self.results.growth(*pair(targets[0]))),
                *(" / ".join(times(self.results.speedup(coder, direction, peer))
                             for direction in DIRECTIONS) for coder, peer in map(pair, targets))]


def on_each(targets: list[str], *settings: Settings) -> list[str]:
    """The coders that comparisons with these settings need."""
    return [hufflane(target=target, **each) for each in settings for target in targets]


def targets_table(comparisons: Iterable[Comparison], targets: list[str]) -> str:
    return table(["Speed ratio: encode / decode", "Size", *(TARGETS[each] for each in targets)],
                 (comparison.row(targets) for comparison in comparisons))


def coders_table(title: str, results: Results, labels: dict[str, str]) -> str:
    """A row for each coder that took all the files."""
    return table([title, "Size", "Encode, GB/s", "Decode, GB/s"],
                 ([label, percent(results.size(coder)),
                   *(speed(results.speed(coder, direction)) for direction in DIRECTIONS)]
                  for coder, label in labels.items() if not isnan(results.size(coder))))


def _by_file(results: Results, coders: Iterable[str],
             figure: Callable[[Results, str], float]) -> Iterator[tuple[str, list[float]]]:
    for file in results.files:
        yield short(file), [figure(results.on(file), coder) for coder in coders]


def size_rows(results: Results, coders: Iterable[str]) -> Iterator[list[str]]:
    return marked_rows(_by_file(results, coders, Results.size), percent, min)


def speed_rows(results: Results, coders: Iterable[str], direction: str) -> Iterator[list[str]]:
    return marked_rows(_by_file(results, coders, lambda on, coder: on.speed(coder, direction)),
                       speed, max)
