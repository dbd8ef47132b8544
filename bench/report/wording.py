"""Sentences made from figures, so that no page's prose can disagree with its tables."""

from collections.abc import Sequence

from .markdown import percent, times
from .results import Results

# The corpus's subfolders. A file's name is enough to tell those in them apart.
GROUPS = ("files", "bytes", "arrays", "columns", "typed", "small", "pack")


def short(file: str) -> str:
    folder, _, name = file.partition("/")
    return name if folder in GROUPS and name else file


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def counted(files: Sequence[str]) -> str:
    return "one file" if len(files) == 1 else f"{len(files)} files"


def describe_files(files: Sequence[str]) -> str:
    folders = list(dict.fromkeys(file.partition("/")[0] for file in files))
    if all(short(file) != file for file in files):
        return f"{counted(files)} of {listed([f'`{folder}/`' for folder in folders])}"
    return counted(files)


def smaller_files(results: Results, coder: str, peer: str) -> list[str]:
    """Those on which the peer's output is the smaller, from its widest lead down."""
    leads = results.measured_with(peer).by_file(lambda on: on.size_over(coder, peer))
    return sorted((file for file in leads if leads[file] > 1), key=lambda file: -leads[file])


def _size_loss(results: Results, coder: str, peer: str) -> str:
    files = smaller_files(results, coder, peer)
    share = f"is smaller on {len(files) or 'none'} of {counted(results.files)}"
    if not files:
        return share
    worst = results.on(files[0])
    return (f"{share}, most of all on {short(files[0])} ({percent(worst.size(peer))} against "
            f"{percent(worst.size(coder))})")


def _speed_loss(results: Results, coder: str, peer: str, direction: str) -> str:
    leads = results.by_file(lambda on: on.speedup(peer, direction, coder))
    files = [file for file in leads if leads[file] > 1]
    if not files:
        return f"{direction}s faster on none"
    worst = max(files, key=lambda file: leads[file])
    return f"{direction}s faster on {len(files)} (up to {times(leads[worst])}, on {short(worst)})"


def losses(results: Results, coder: str, peer: str, label: str) -> str:
    """Where the peer beats the coder, among the files that the peer took."""
    results = results.measured_with(peer)
    if not results.files:
        return f"**{label}** was not measured."
    return (f"**{label}** {_size_loss(results, coder, peer)}. It "
            f"{_speed_loss(results, coder, peer, 'encode')}, and "
            f"{_speed_loss(results, coder, peer, 'decode')}.")
