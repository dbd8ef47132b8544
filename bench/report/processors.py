"""Processors by their common names, and the table that keeps the latest figures of each."""

from collections.abc import Sequence

from .markdown import table

# By vendor and family, then by model. A virtual machine often hides the name, but not the numbers.
DESIGNS: dict[tuple[str, int], dict[str, Sequence[int]]] = {
    ("AuthenticAMD", 23): {"AMD Zen": range(0x30), "AMD Zen 2": range(0x30, 0xB0)},
    ("AuthenticAMD", 25): {"AMD Zen 3": [*range(0x10), *range(0x20, 0x60)],
                           "AMD Zen 4": [*range(0x10, 0x20), *range(0x60, 0xB0)]},
    ("AuthenticAMD", 26): {"AMD Zen 5": [*range(0x30), *range(0x40, 0x50), *range(0x60, 0x80)]},
    ("GenuineIntel", 6): {"Intel Ice Lake": [0x6A, 0x6C, 0x7D, 0x7E],
                          "Intel Sapphire Rapids": [0x8F], "Intel Emerald Rapids": [0xCF],
                          "Intel Granite Rapids": [0xAD, 0xAE]},
}
# A row is known by its first cells, the processor and the kernels.
KEY_CELLS = 2


def common_name(lscpu: dict[str, str]) -> str:
    name = lscpu.get("Model name", "an unknown processor")
    if "CPU family" not in lscpu:
        return name
    family, model = int(lscpu["CPU family"]), int(lscpu["Model"])
    designs = DESIGNS.get((lscpu["Vendor ID"], family), {})
    return next((design for design, models in designs.items() if model in models),
                f"{name} (family {family}, model {model})")


def with_rows(published: str, head: list[str], rows: list[list[str]]) -> str:
    """The published table, with these rows in place of those for the same processor and kernels."""
    lines = [[cell.strip() for cell in line.strip()[1:-1].split("|")]
             for line in published.splitlines()]
    if lines and lines[0] != head:
        raise ValueError("the table of processors has other columns than this run would write; "
                         f"bring its rows into these: {' | '.join(head)}")
    latest = {tuple(row[:KEY_CELLS]): row for row in [*lines[2:], *rows]}
    processors = list(dict.fromkeys(key[0] for key in latest))
    return table(head, sorted(latest.values(), key=lambda row: processors.index(row[0])),
                 text_columns=KEY_CELLS + 1)
