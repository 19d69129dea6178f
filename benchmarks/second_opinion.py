"""Whether an STL is the part that was asked for, by means that share nothing with our checks.

Our checks cut sections. This asks, by the winding number, whether chosen points are in the solid.
"""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
import trimesh

from optimizer.utils.arrays import Floats
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.geometry.pattern import Pattern


def is_inside(mesh: trimesh.Trimesh, point: Floats) -> bool:
    """Seen from inside, the triangles' solid angles add up to a full sphere."""
    rays = np.asarray(mesh.vertices).T - np.reshape(point, (3, 1))
    rays /= np.sqrt((rays * rays).sum(axis=0))
    a, b, c = (rays.take(corner, axis=1) for corner in np.asarray(mesh.faces).T)
    volume = sum(a[i] * (b[i - 2] * c[i - 1] - b[i - 1] * c[i - 2]) for i in range(3))
    return bool(np.arctan2(volume, 1 + (a * (b + c) + b * c).sum(axis=0)).sum() > np.pi)


def faults(stl: bytes, design: Design, pattern: Pattern, report: dict[str, Any]) -> list[str]:
    mesh = trimesh.load_mesh(io.BytesIO(stl), file_type="stl")
    found = [] if mesh.is_volume and mesh.body_count == 1 else ["not one closed body"]
    return found + [
        f"{name} is {'empty' if solid else 'filled'} at {np.round(point, 1)}"
        for name, point, solid in _probes(design, pattern, report)
        if is_inside(mesh, np.array(point)) != solid
    ]


def _probes(
    design: Design, pattern: Pattern, report: dict[str, Any]
) -> Iterator[tuple[str, tuple[float, ...], bool]]:
    radius, wall, handle = design.ball_diameter / 2, design.bowl.wall, design.handle
    rim_z, contact_z = report["rim_z_mm"], report["contact_plane_z_mm"]
    is_curl, middle, tilt = design.bowl.rim == "curl", wall / 2, np.radians(handle.angle)
    if is_curl:  # the wall tapers about this line
        width = derived.edge_width(design)
        middle = width / 2 + design.edge.relief * (wall - width)
        yield from _edge_probes(design, rim_z, radius + middle)
        middle = min(middle, wall - design.mesh_tolerance)  # a facet may lie that far inside
    for step in range(12):
        bearing, dip = 2.4 * step, 0.1 + 0.12 * step
        if is_curl:  # under the heel's rounded rim
            dip = max(dip, tilt + np.arcsin(wall / radius))
        x, y, z = np.cos(bearing) * np.cos(dip), np.sin(bearing) * np.cos(dip), -np.sin(dip)
        for name, distance in (("the cavity", 0.97 * radius), ("the wall", radius + middle)):
            point = (x * distance, y * distance, rim_z + z * distance)
            yield name, point, name == "the wall"
    for share in (0.1, 0.5, 0.9):
        x = radius + wall + share * handle.neck_length
        is_trough = handle.style == "grip" and handle.wall > 0  # of which the floor is solid
        yield "the neck", (x, 0, (handle.wall if is_trough else handle.neck_height) / 2), True
    if handle.hole_diameter:
        from_end = handle.socket_depth / 2 if handle.style == "socket" else 0.55 * handle.width
        for z in (0.1, handle.height - 0.1, handle.height + 1.1):
            yield "the handle's hole", (radius + wall + handle.length - from_end, 0, z), False
    if design.bowl.rim in ("plain", "curl"):
        return
    for index in range(0, len(pattern.outlines), 1 + len(pattern.outlines) // 12):
        centre = shapely.maximum_inscribed_circle(pattern.outlines[index]).coords[0]
        for z in contact_z + design.claw.shank * np.array([-0.55, 0.45]):
            yield pattern.describe(index), (*centre, z), True
    gaps = (
        shapely.Point(0, 0).buffer(radius).exterior.difference(pattern.region.buffer(radius / 50))
    )
    for gap in shapely.get_parts(gaps)[:6]:
        if not gap.is_empty:
            yield "a gap", (*gap.interpolate(0.5, normalized=True).coords[0], contact_z), False


def _edge_probes(
    design: Design, rim_z: float, radius: float
) -> Iterator[tuple[str, tuple[float, ...], bool]]:
    """Just under and over the tip, which is a tooth's unless their number is even."""
    edge, tilt = design.edge, np.radians(design.handle.angle)
    has_tooth = edge.outline == "pointed" or (edge.outline == "toothed" and edge.teeth % 2)
    highest = 0 if edge.outline == "round" else 1.3 * edge.tooth_height
    under = 0.7 * edge.tooth_height * has_tooth - derived.edge_width(design)
    for name, height, solid in (("the tip", under, True), ("over the tip", highest + 2, False)):
        across = np.sqrt(radius**2 - min(height, 0) ** 2)
        point = (across + 1j * height) * np.exp(1j * tilt)
        yield name, (-point.real, 0, rim_z + point.imag), solid
