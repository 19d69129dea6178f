"""The stress inside a half-space under uniform shear along x, on any polygonal contact.

Cerruti's point-load stresses are each the in-plane divergence of an algebraic field. So their
convolution with the contact is an integral along its edges, which holds at any depth, however
small, with no grid to resolve it.

z points into the body, and tension is positive.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from optimizer.boundary_integral import GAUSS_POINTS
from optimizer.utils.arrays import Floats
from optimizer.utils.jit import fast_kernel

# The longest piece of edge, over its distance from the point. Errors go as its fourth power.
GRADING = 0.3


def stress(edges: Floats, points: ArrayLike, poisson: float) -> Floats:
    """The components xx, yy, zz, xy, yz, zx at `points` (x, y, depth), for a unit traction."""
    places = np.asarray(points, dtype=np.float64)
    if places.shape[-1:] != (3,) or not np.isfinite(places).all() or (places[..., 2] <= 0).any():
        raise ValueError("each point needs a finite x, y and depth, and the depth must be positive")
    rows = np.ascontiguousarray(places.reshape(-1, 3))
    edges, components = np.ascontiguousarray(edges, dtype=np.float64), np.empty((len(rows), 6))
    lengths = np.sqrt((edges[:, 2] - edges[:, 0]) ** 2 + (edges[:, 3] - edges[:, 1]) ** 2)
    _along_edges(edges, lengths, rows, float(poisson), components)
    return components.reshape(*places.shape[:-1], 6)


def first_principal(components: Floats) -> Floats:
    """The greatest principal stress, by the trigonometric solution of the characteristic cubic."""
    xx, yy, zz, xy, yz, zx = np.moveaxis(components, -1, 0)
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    radius = np.sqrt((xx**2 + yy**2 + zz**2 + 2 * (xy**2 + yz**2 + zx**2)) / 6)
    determinant = xx * yy * zz + 2 * xy * yz * zx - xx * yz**2 - yy * zx**2 - zz * xy**2
    cosine = determinant / np.maximum(2 * radius**3, np.finfo(float).tiny)
    greatest: Floats = mean + 2 * radius * np.cos(np.arccos(np.clip(cosine, -1, 1)) / 3)
    return greatest


def tension(edges: Floats, x: ArrayLike, y: ArrayLike, depth: float, poisson: float) -> Floats:
    """The first principal stress at `depth` under each `x` and `y`, for a unit traction."""
    points = np.stack(np.broadcast_arrays(x, y, depth), axis=-1)
    return first_principal(stress(edges, points, poisson))


@fast_kernel
def _along_edges(
    edges: Floats, lengths: Floats, points: Floats, poisson: float, result: Floats
) -> None:
    compressibility = 1 - 2 * poisson
    for point in range(len(points)):
        z = points[point, 2]
        xx = yy = zz = xy = yz = zx = 0.0
        for edge in range(len(edges)):
            run, rise = edges[edge, 2] - edges[edge, 0], edges[edge, 3] - edges[edge, 1]
            from_x, from_y = points[point, 0] - edges[edge, 0], points[point, 1] - edges[edge, 1]
            left, length = 1.0, lengths[edge]
            while left > 0:
                # Pieces shrink toward the point, where the integrand peaks.
                near = GRADING * math.sqrt(from_x * from_x + from_y * from_y + z * z)
                step = left if left * length <= near else max(near / length, 1e-14)
                dx, dy = step * run, step * rise
                for fraction in GAUSS_POINTS:
                    x, y = from_x - fraction * dx, from_y - fraction * dy
                    r = math.sqrt(x * x + y * y + z * z)
                    both = 1 / (r * (r + z))
                    inverse, deep = both * (r + z), both * r
                    cubed = inverse * inverse * inverse
                    spread = cubed - compressibility * both * deep
                    lateral = compressibility * (deep - inverse)
                    xx -= (x * x * spread + lateral + 2 * inverse) * dy
                    yy -= (y * y * spread + lateral) * dy
                    zz -= z * z * cubed * dy
                    xy += (x * x * spread + compressibility * deep) * dx
                    yz -= y * z * cubed * dy
                    zx += both * (x * dy - y * dx) - x * z * cubed * dy
                from_x, from_y, left = from_x - dx, from_y - dy, left - step
        for index, component in enumerate((xx, yy, zz, xy, yz, zx)):
            result[point, index] = component / (4 * math.pi)
