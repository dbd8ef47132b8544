"""Finds room in a chart for the label of each point. Lengths are in typographic points."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import cos, dist, pi, sin
from typing import NamedTuple

Point = tuple[float, float]
MARKER_RADIUS = 5
# How far a label's edge may be from its point. All but the nearest need a line to it.
REACHES = (6.5, 14, 22, 32, 44, 58, 76, 100)
# Beside the point first, then above and below, then between those.
ANGLES = [turn * pi / 8 for turn in (0, 8, 4, 12, 2, 6, 14, 10, 1, 7, 15, 9, 3, 5, 13, 11)]


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @staticmethod
    def around(centre: Point, width: float, height: float) -> "Box":
        x, y = centre
        return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def nearest(self, point: Point) -> Point:
        return min(max(point[0], self.left), self.right), min(max(point[1], self.bottom), self.top)

    def meets(self, other: "Box") -> bool:
        return (self.left < other.right and other.left < self.right
                and self.bottom < other.top and other.bottom < self.top)

    def holds(self, other: "Box") -> bool:
        return all(self.nearest(corner) == corner for corner in (other[:2], other[2:]))


def is_beside(point: Point, label: Box) -> bool:
    return dist(point, label.nearest(point)) < (REACHES[0] + REACHES[1]) / 2


def dots_along(start: Point, end: Point) -> list[Box]:
    """A line, as obstacles."""
    steps = int(dist(start, end) / 3) + 1
    return [Box.around((start[0] + (end[0] - start[0]) * step / steps,
                        start[1] + (end[1] - start[1]) * step / steps), 1, 1)
            for step in range(steps)]


def _places(point: Point, width: float, height: float) -> Iterator[Box]:
    for reach in REACHES:
        for angle in ANGLES:
            across, up = cos(angle), sin(angle)
            outward = max(abs(across), abs(up))
            yield Box.around((point[0] + reach * across + width / 2 * across / outward,
                              point[1] + reach * up + height / 2 * up / outward), width, height)


def place_labels(points: Sequence[Point], sizes: Sequence[tuple[float, float]], frame: Box,
                 obstacles: Sequence[Box] = ()) -> list[Box]:
    """For each point, a place for its label that covers no point and no other label.

    Of those it takes the nearest that keeps clear of the obstacles and is easy to follow.
    """
    markers = [Box.around(each, 2 * MARKER_RADIUS, 2 * MARKER_RADIUS) for each in points]
    labels: list[Box] = []
    lines = list(obstacles)

    def is_free(point: Point, label: Box) -> bool:
        # Without a line, it must not be taken for the label of a neighbour.
        near = sum(dist(each, label.nearest(each)) < REACHES[1] - 1 for each in points)
        unclear = is_beside(point, label) and near > 1
        return frame.holds(label) and not unclear and not any(map(label.meets, markers + labels))

    def cost(point: Point, label: Box) -> float:
        end = label.nearest(point)
        dots = dots_along(point, end)
        # Where two markers overlap, the line must lead away from the other.
        crossed_points = sum(dist(end, each) <= dist(end, point)
                             if dist(point, each) <= MARKER_RADIUS
                             else any(dist(dot.centre(), each) < MARKER_RADIUS for dot in dots)
                             for each in points if each is not point)
        crossings = (sum(any(map(other.meets, dots)) for other in labels) + crossed_points
                     + any(map(label.meets, lines)))
        # A label that is close to a crowd would shut in the rest of it.
        crowding = sum(dist(each, label.nearest(each)) < REACHES[2] - 1 for each in points
                       if each is not point)
        return round(dist(point, end) / 4) + 20 * crossings + 2 * crowding

    for point, size in zip(points, sizes):
        free = [label for label in _places(point, *size) if is_free(point, label)]
        if not free:
            raise ValueError(f"a chart has no room for the labels of {len(points)} points")
        labels.append(min(free, key=partial(cost, point)))
        lines += dots_along(point, labels[-1].nearest(point))
    return labels
