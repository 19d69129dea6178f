"""The exact energy of a sheared ring, against which every pattern is compared."""

import math

from optimizer import paper
from optimizer.halfspace import HalfSpace

# Below this width over radius, the elliptic form loses more digits than the thin limit does.
THIN = 2e-4


def annulus_energy(
    inner: float, outer: float, half_space: HalfSpace, load: float = paper.LOAD
) -> float:
    """The energy stored when the ring between two radii carries `load` as uniform shear.

    Around a ring the kernel's `x²/r³` averages to `1/(2r)`, so only the mean of `1/r` matters.
    """
    if not 0 <= inner < outer < math.inf:
        raise ValueError(f"a ring from radius {inner} to {outer} needs 0 <= inner < outer")
    compliance = (2 - half_space.poisson) / (8 * math.pi * half_space.shear_modulus)
    return load**2 * compliance * _mean_inverse_distance(inner, outer)


def equal_area_ring(area: float, radius: float) -> tuple[float, float]:
    """The radii of the ring of `area` centred on a circle; a disc if no such ring is so large."""
    half_width = area / (4 * math.pi * radius)
    if half_width > radius:
        return 0.0, math.sqrt(area / math.pi)
    return radius - half_width, radius + half_width


def _mean_inverse_distance(inner: float, outer: float) -> float:
    width, radius = outer - inner, (outer + inner) / 2
    if width < THIN * radius:
        return (math.log(8 * radius / width) + 1.5) / (math.pi * radius)
    # The ring is one disc less another: each with itself, less twice the two together.
    ratio = inner / outer
    share = 2 * width * radius / outer**2
    first_kind, second_kind = _elliptic_integrals(math.sqrt(share))
    together = (1 + ratio**2) * second_kind - share * first_kind
    return 16 * (1 + ratio**3 - together) / (3 * math.pi * outer * share**2)


def _elliptic_integrals(complementary_modulus: float) -> tuple[float, float]:
    """K and E by the arithmetic-geometric mean; loading `scipy.special` takes a quarter second."""
    mean, geometric, weight = 1.0, complementary_modulus, 1.0
    remainder = (1 + geometric**2) / 2
    while mean - geometric > 1e-15:
        remainder -= weight * (mean - geometric) ** 2 / 4
        mean, geometric, weight = (mean + geometric) / 2, math.sqrt(mean * geometric), 2 * weight
    first_kind = math.pi / (mean + geometric)
    return first_kind, first_kind * remainder
