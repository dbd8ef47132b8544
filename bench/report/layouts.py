"""Reads a table of array layouts, such as bench/layouts.tsv."""

import csv
from dataclasses import dataclass
from pathlib import Path

COUNTS = ("offset", "channels", "row", "record")


@dataclass(frozen=True)
class Layout:
    """The size of a file's header, and the values of hufflane's layout hints."""

    type: str
    offset: int
    channels: int
    row: int
    record: int

    @property
    def is_float(self) -> bool:
        return self.type.startswith(("f", "bf"))


def read_layouts(path: Path) -> dict[str, Layout]:
    """By the name of the file, without its folder."""
    with path.open(encoding="utf-8", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t", restval="")
        try:
            return {row["file"]: Layout(row["type"], *(int(row[name]) for name in COUNTS))
                    for row in rows}
        except KeyError as error:
            raise ValueError(f"{path}: the table has no column {error}") from None
        except ValueError as error:
            raise ValueError(f"{path}:{rows.line_num}: {error}") from None
