"""Stress in a beam's section of any shape."""

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry


def peak_normal_stress(section: BaseGeometry, tension: float, moments: ArrayLike) -> float:
    """The largest magnitude, for `moments` = ∫σ·(u, v) dA about the section's centroid."""
    centroid = shapely.get_coordinates(section.centroid)
    inertia = np.zeros((2, 2))
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(section))):
        points = shapely.get_coordinates(ring) - centroid
        start, end = points[:-1], points[1:]
        twice_area = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        for corner in (start, end, start + end):
            inertia += np.einsum("i,ij,ik->jk", twice_area, corner, corner) / 24
    gradient = np.linalg.solve(inertia, np.asarray(moments, dtype=float))
    bending = (shapely.get_coordinates(section) - centroid) @ gradient
    return float(abs(tension / section.area + bending).max())


def peak_shear_stress(section: BaseGeometry, force: float, torque: float) -> float:
    """From a transverse force and a torque, as if both peaked at one point.

    Exact for a thin strip. A circle carries 1.5 times this torque, and a tube more still.
    """
    filled = shapely.area(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(section))))
    torsion_modulus = 2 / 3 * filled.sum() * section.area / section.length
    return float(1.5 * abs(force) / section.area + abs(torque) / torsion_modulus)
