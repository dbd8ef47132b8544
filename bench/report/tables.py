"""The tables that more than one section has. A comparison is always a ratio, ours over theirs."""

from collections.abc import Callable, Iterable
from functools import partial

from .markdown import bullets, least_in_bold, percent, speed, table, times
from .results import DIRECTIONS, Results, hufflane
from .wording import losses, short

# What each coder is called in a page.
Labels = dict[str, str]
# Where mean and median differ by this factor, a few files pull the mean.
PULL = 1.1


def on_each(targets: Iterable[str], **settings: int | str) -> list[str]:
    return [hufflane(target=target, **settings) for target in targets]


def with_median(results: Results, ratio: Callable[[Results], float]) -> str:
    """The geometric mean, and the median too if that tells another story."""
    mean, median = ratio(results), results.median(ratio)
    pulled = mean > PULL * median or median > PULL * mean
    return times(mean) + (f" (median {times(median)})" if pulled else "")


def size_ratio(results: Results, coder: str, peer: str) -> str:
    return with_median(results, partial(Results.size_over, coder=coder, peer=peer))


def speed_ratios(results: Results, coder: str, peer: str) -> list[str]:
    return [with_median(results, partial(Results.speedup, coder=coder, direction=each, peer=peer))
            for each in DIRECTIONS]


def speed_pair(results: Results, coder: str, peer: str) -> str:
    """For a column headed "encode / decode"."""
    if not (results.took_all(coder) and results.took_all(peer)):
        return "–"
    return " / ".join(times(results.speedup(coder, each, peer)) for each in DIRECTIONS)


def measured(results: Results, labels: Labels) -> Labels:
    return {coder: label for coder, label in labels.items() if results.took_all(coder)}


def coders_table(results: Results, labels: Labels, size_peers: list[str], speed_peer: str) -> str:
    """A row for each coder that took all the files. hufflane's rows also have the ratios."""
    def row(coder: str) -> list[str]:
        def ours(cell: str) -> str:
            return cell if coder.startswith("hufflane") else ""

        encode, decode = map(ours, speed_ratios(results, coder, speed_peer))
        return [labels[coder], percent(results.size(coder)),
                *(ours(size_ratio(results, coder, peer)) for peer in size_peers),
                speed(results.speed(coder, "encode")), encode,
                speed(results.speed(coder, "decode")), decode]

    over = f"over {labels[speed_peer]}"
    return table(["Coder", "Size", *(f"over {labels[peer]}" for peer in size_peers),
                  "Encode, GB/s", over, "Decode, GB/s", over], map(row, measured(results, labels)))


def files_table(results: Results, labels: Labels, timed: Labels, peer: str) -> str:
    """Each file's size by the coders of `labels`, and the speed of those of `timed`."""
    columns = measured(results, labels)
    return table(
        ["File", *columns.values(),
         *(f"{label} over {labels[peer]}: encode / decode" for label in timed.values())],
        ([short(file), *least_in_bold([results.on(file).size(each) for each in columns], percent),
          *(speed_pair(results.on(file), coder, peer) for coder in timed)]
         for file in results.files))


def losses_list(results: Results, coder: str, peers: Labels) -> str:
    return bullets(losses(results, coder, peer, label) for peer, label in peers.items())
