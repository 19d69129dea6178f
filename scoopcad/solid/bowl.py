"""The bowl: a hemisphere whose outside runs down to a flat foot."""

import math
from dataclasses import dataclass
from typing import Self

from scoopcad.design.parameters import Design
from scoopcad.solid.blueprint import STEEPEST_OVERHANG, STEEPEST_SLOPE, Point, Revolution

# Parts reach this far below the bed and are cut off together, which leaves one flat underside.
BELOW_BED = 0.5


@dataclass(frozen=True)
class Bowl:
    radius: float
    wall: float
    rim_z: float
    foot_radius: float

    @classmethod
    def of(cls, design: Design) -> Self:
        radius, wall, handle = design.ball_diameter / 2, design.bowl.wall, design.handle
        outer = radius + wall
        for_knuckles = handle.height + handle.knuckle_clearance - design.claw.standoff
        above_handle = max(1.4 * handle.neck_height, handle.height + 1) + wall
        rim_z = max(outer, for_knuckles, above_handle)
        # Where a line at the steepest overhang, tangent to the sphere, meets the bed.
        unsupported_foot = outer / math.cos(STEEPEST_OVERHANG) - STEEPEST_SLOPE * rim_z
        foot = max(design.bowl.foot_diameter / 2, unsupported_foot, 0.56 * handle.neck_width)
        return cls(radius, wall, round(rim_z, 6), foot)

    @property
    def outer_radius(self) -> float:
        return self.radius + self.wall

    @property
    def edge_radius(self) -> float:
        """Of the rim's rounded outer edge. The inner edge stays sharp, to cut."""
        return 0.35 * self.wall

    def blank(self) -> Revolution:
        """The bowl before it is hollowed, so that the cavity is cut last and nothing enters it."""
        outer, edge = self.outer_radius, self.edge_radius
        # Angles count down from the rim. The wall leaves the sphere on its tangent to the foot.
        distance = math.hypot(self.foot_radius, self.rim_z)
        leaves = math.atan2(self.rim_z, self.foot_radius) - math.acos(outer / distance)
        rounds = math.asin(edge / (outer - edge))
        edge_centre = self._on_sphere(outer - edge, rounds)
        halfway = (math.pi / 2 - rounds) / 2
        on_edge = (
            edge_centre[0] + edge * math.cos(halfway),
            edge_centre[1] + edge * math.sin(halfway),
        )
        steps = (
            ((self.foot_radius - BELOW_BED * math.tan(leaves), -BELOW_BED),),
            (self._on_sphere(outer, leaves),),
            (self._on_sphere(outer, (leaves + rounds) / 2), self._on_sphere(outer, rounds)),
            (on_edge, (edge_centre[0], self.rim_z)),
            ((0.0, self.rim_z),),
        )
        return Revolution((0.0, -BELOW_BED), steps)

    def cavity(self) -> Revolution:
        arc = (self._on_sphere(self.radius, math.pi / 4), (self.radius, self.rim_z))
        return Revolution((0.0, self.rim_z - self.radius), (arc, ((0.0, self.rim_z),)))

    def _on_sphere(self, radius: float, below_rim: float) -> Point:
        return radius * math.cos(below_rim), self.rim_z - radius * math.sin(below_rim)
