"""Where regions go on a map, in pixels."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

Point = tuple[float, float]

# Beyond this many regions there is no room to keep them apart or to name them all.
CROWD = 45
_MARGIN = 56


def is_geographic(coordinates: Sequence[Point | None]) -> bool:
    known = [point for point in coordinates if point]
    return len(set(known)) > 1 and 2 * len(known) >= len(coordinates)


@lru_cache(maxsize=8)
def positions(coordinates: tuple[Point | None, ...], width: int, height: int) -> list[Point]:
    """Regions where they lie, nudged apart. Without coordinates, a ring, or a disc for a crowd."""
    if not is_geographic(coordinates):
        return _ring(len(coordinates), width, height)
    unknown = coordinates.count(None)
    known = iter(
        _projected([each for each in coordinates if each], width, height - 60 * bool(unknown))
    )
    row = ((width * (place + 1) / (unknown + 1), height - _MARGIN) for place in range(unknown))
    points = [next(known if point else row) for point in coordinates]
    return points if len(points) > CROWD else _apart(points, width, height)


def spacing(regions: int, width: int, height: int) -> float:
    """The distance between regions at which their circles and labels fit."""
    return min(92.0, 0.62 * math.sqrt(width * height / regions))


def _side(width: int) -> int:
    return min(_MARGIN, width // 8)


def _projected(points: list[Point], width: int, height: int) -> list[Point]:
    xs, ys = zip(*points, strict=True)
    are_degrees = max(map(abs, xs)) <= 360 and max(map(abs, ys)) <= 85
    middle_x, middle_y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    squeeze = math.cos(math.radians(middle_y)) if are_degrees else 1
    scale = min(
        (width - 2 * _side(width)) / max((max(xs) - min(xs)) * squeeze, 1e-12),
        (height - 2 * _MARGIN) / max(max(ys) - min(ys), 1e-12),
    )
    return [
        (width / 2 + (x - middle_x) * squeeze * scale, height / 2 - (y - middle_y) * scale)
        for x, y in points
    ]


def _ring(regions: int, width: int, height: int) -> list[Point]:
    golden_angle = math.pi * (3 - math.sqrt(5))
    points = []
    for place in range(regions):
        if regions <= 16:
            reach, angle = 0.85, 2 * math.pi * place / regions - math.pi / 2 * (regions == 2)
        else:
            reach, angle = math.sqrt((place + 0.5) / regions), place * golden_angle
        x = width / 2 + reach * (width / 2 - _MARGIN) * math.sin(angle)
        points.append((x, height / 2 - reach * (height / 2 - _MARGIN) * math.cos(angle)))
    return points


def _apart(points: list[Point], width: int, height: int) -> list[Point]:
    least = spacing(len(points), width, height)
    # The tiny offsets give regions in one spot a direction to part in.
    spots = [complex(x, y) + 0.01 * 1j ** (0.7 * place) for place, (x, y) in enumerate(points)]
    for _ in range(40):
        for one, other in combinations(range(len(spots)), 2):
            gap = spots[other] - spots[one]
            if 0 < abs(gap) < least:
                push = gap / abs(gap) * (least - abs(gap)) / 2
                spots[one] -= push
                spots[other] += push
        spots = [
            complex(
                min(max(spot.real, _side(width)), width - _side(width)),
                min(max(spot.imag, _MARGIN), height - _MARGIN),
            )
            for spot in spots
        ]
    return [(spot.real, spot.imag) for spot in spots]
