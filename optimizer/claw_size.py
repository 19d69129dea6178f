"""How wide a claw is when its metaballs gather on one point of the ball's edge.

Alone, k metaballs of width w make a disc of width `w √k`, the claw's *bare* width. The field of the
other claws swells it. Settings are checked with this, so it needs only the standard library.
"""

import cmath
import math
from functools import lru_cache

from optimizer import paper

_BALL_RADIUS = paper.BALL_DIAMETER / 2
_RAYS = 16
# Claws merge when the field between two of them reaches 1. Just short of that, the gap is a slit.
_HIGHEST_SADDLE = 0.85


@lru_cache(maxsize=256)
def swollen_width(bare_width: float, claws: int) -> float:
    """The diameter of the disc with the area of one claw, for claws that do not merge."""
    others = [site - _BALL_RADIUS for site in _sites(claws)[1:]]
    strength = bare_width**2 / 4
    squares = 0.0
    for ray in range(_RAYS):
        # A claw is symmetric about its radius, so half a turn is enough.
        direction = cmath.rect(1, math.pi * (ray + 0.5) / _RAYS)
        radius, last = bare_width / 2, 0.0
        while abs(radius - last) > 1e-12 * radius:
            swell = sum(strength / abs(radius * direction - other) ** 2 for other in others)
            radius, last = math.sqrt(strength / (1 - swell)), radius
        squares += radius**2
    return 2 * math.sqrt(squares / _RAYS)


@lru_cache(maxsize=256)
def bare_width(width: float, claws: int) -> float:
    """The inverse of `swollen_width`, by the secant method."""
    previous, previous_miss = 0.0, -width
    guess = min(width, largest_bare_width(claws))
    while abs(miss := swollen_width(guess, claws) - width) > 1e-10 * width:
        step = miss * (guess - previous) / (miss - previous_miss)
        previous, previous_miss, guess = guess, miss, guess - step
    return guess


@lru_cache(maxsize=32)
def largest_bare_width(claws: int) -> float:
    """The bare width beyond which neighbouring claws are about to merge."""
    sites = _sites(claws)
    between = (cmath.rect(_BALL_RADIUS * step / 50, math.pi / claws) for step in range(51))
    saddle = max(sum(1 / abs(point - site) ** 2 for site in sites) for point in between)
    return 2 * math.sqrt(_HIGHEST_SADDLE / saddle)


def _sites(claws: int) -> list[complex]:
    return [cmath.rect(_BALL_RADIUS, math.tau * claw / claws) for claw in range(claws)]
