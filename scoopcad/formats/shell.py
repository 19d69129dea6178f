"""The slicer settings that print the head solid and keep most of the neck's bending strength.

They apply to the whole object. A modifier mesh could confine solid infill to the head, but it is a
second body in the 3MF, which other programs would print.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from optimizer.utils.arrays import Floats
from scoopcad.design.profiles import USUAL_NOZZLE
from scoopcad.geometry.mesh import Mesh
from scoopcad.geometry.section import section
from scoopcad.geometry.winding import areas

LEAST_NECK_SHARE = 0.75  # more would thicken the whole grip, where it adds only weight
_CUTS = 8
_ISLAND_MARGIN = 1.5  # for the layers between those that are measured


@dataclass(frozen=True)
class Shell:
    perimeters: int
    solid_below_area: int
    """In mm². Every island of infill in the head is smaller, and so is filled."""
    neck_share: float
    """The bending strength of the neck's thinnest section with no infill, over a solid one's."""
    nozzle: float = USUAL_NOZZLE
    """In millimetres. It is also the distance from one perimeter to the next."""

    @property
    def thickness(self) -> float:
        """In millimetres: of the walls, and of the top and bottom."""
        return round(self.perimeters * self.nozzle, 2)

    @property
    def layer_height(self) -> float:
        """The stock value for the nozzle."""
        return round(self.nozzle / 2, 2)

    @property
    def advice(self) -> str:
        return (
            f"Check that the part is sliced with {self.perimeters} walls (perimeters), a top and "
            f"bottom {self.thickness:g} mm thick, and solid infill in areas under "
            f"{self.solid_below_area} mm². Or use 100% infill instead."
        )


def shell_for(
    mesh: Mesh,
    wall: float,
    solid_to_x: float,
    neck_share: float = LEAST_NECK_SHARE,
    nozzle: float = USUAL_NOZZLE,
) -> Shell:
    """The thinnest shell that fills the bowl's `wall`, and leaves the neck its `neck_share`.

    The head and the neck are the part up to x = `solid_to_x`.
    """
    along_x = mesh.vertices[:, [1, 2, 0]]
    cuts = (section(along_x, mesh.triangles, x) for x in np.linspace(0.5, 1, _CUTS) * solid_to_x)
    waist = min((cut for cut in cuts if cut.area), key=lambda cut: cut.area).simplify(0.02)
    perimeters = math.ceil(wall / 2 / nozzle)
    wanted = min(max(neck_share, LEAST_NECK_SHARE), 1.0)
    while (share := _share_in_shell(waist, perimeters * nozzle)) < wanted:
        perimeters += 1
    largest = _largest_island(mesh, perimeters * nozzle, solid_to_x)
    return Shell(perimeters, 10 * math.ceil(_ISLAND_MARGIN * largest / 10 + 1), share, nozzle)


def _share_in_shell(cut: BaseGeometry, thickness: float) -> float:
    """The shell's share of the second moment of area, about the axis where that is lower."""
    core = areas(cut.buffer(-thickness))
    if core.is_empty:
        return 1.0
    centre = shapely.get_coordinates(cut.centroid)[0]
    return float(1 - (_second_moments(core, centre) / _second_moments(cut, centre)).max())


def _second_moments(region: BaseGeometry, centre: Floats) -> Floats:
    total = np.zeros(2)
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region))):
        points = shapely.get_coordinates(ring) - centre
        start, end = points[:-1], points[1:]
        twice_areas = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        total += twice_areas @ (start**2 + start * end + end**2) / 12
    return total


def _largest_island(mesh: Mesh, thickness: float, solid_to_x: float) -> float:
    top, largest = mesh.vertices[:, 2].max(), 0.0
    for z in np.linspace(0.2, 0.9, _CUTS) * top:
        layer = section(mesh.vertices, mesh.triangles, z).simplify(0.1)
        islands = shapely.get_parts(areas(layer.buffer(-thickness, quad_segs=2)))
        largest = max([largest, *(one.area for one in islands if one.bounds[2] < solid_to_x)])
    return largest
