"""How far more cores could take a call, from the time of the stages that only one can run."""

from .markdown import percent

TITLE = "A projection, not a measurement: the most that one long input can gain over one thread."
CORES = (8, 32, 128)
HEAD = ["Case", "Serial share", *(f"{cores} cores" for cores in CORES)]
# Two timings of the same work on a shared machine can differ by this factor.
NOISE = 1.2


def serial_share(seconds: float, serial: dict[str, float], gain_of_two: float) -> float:
    """Raises ValueError if the times cannot all be true."""
    for stage, time in serial.items():
        if time <= 0:
            raise ValueError(f"{stage} took no time")
    if sum(serial.values()) > seconds:
        raise ValueError("the serial stages took longer than the whole")
    share = sum(serial.values()) / seconds
    if gain_of_two > NOISE / share:
        raise ValueError("two threads gained more than the serial stages allow")
    return share


def row(case: str, seconds: float, serial: dict[str, float], gain_of_two: float) -> list[str]:
    """`seconds` is for the whole on one thread. The other threads overlap the serial stages."""
    try:
        share = serial_share(seconds, serial, gain_of_two)
    except ValueError as error:
        return [case, f"no result: {error}", *("–" for _ in CORES)]
    return [case, percent(share), *(f"{min(cores, 1 / share):.1f}x" for cores in CORES)]
