"""A bowl whose wall tapers to a cutting edge: inside, edge and outside as one loft.

The cavity is the ball's sphere, so turning the mouth toward the handle only moves the rim on it,
and the handle stays on the bed. Whatever stands beyond the rim's plane follows a cylinder, which
lets the ball out. A place on the wall is a direction from the ball's centre: a *bearing* from
opposite the handle, and an *elevation* above the level.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from shapely.geometry import Polygon

from optimizer.utils.arrays import Floats
from scoopcad.design import derived
from scoopcad.design.parameters import Design, Edge
from scoopcad.solid.blueprint import STEEPEST_OVERHANG, STEEPEST_SLOPE, Loft, Skin
from scoopcad.solid.bowl import BELOW_BED, BowlGeometry
from scoopcad.solid.handle import handle_loft
from scoopcad.solid.rim_outline import RimOutline
from scoopcad.solid.splines import Loop

# Bearings. The edge is sharp past both sides, for either hand, and has the full wall at the heel.
_SHARP_UNTIL, _BLUNT_FROM = math.radians(95), math.radians(150)
_FLAT_FLOOR = math.radians(2.5)  # a skin cannot close in a point
_COLUMN, _ROWS = math.radians(7.5), 14
_BLEND = math.radians(3)  # over which one limit on an elevation gives way to another
_ABOVE_FILLET_MM = 1.0
_FOOT_IN_NECKS = 0.8  # the handle's fillet needs the room
_ROUND_END = 2 / 3  # in widths: a cubic with tangents this long is all but a half circle
_NUDGE = 1e-4


@dataclass(frozen=True)
class TaperedBowl(BowlGeometry):
    """`rim_z` is the height of the ball's centre. At `ring_z` the wall is whole, over the neck."""

    edge: Edge
    edge_width: float
    angle: float
    ring_z: float

    @classmethod
    def of(cls, design: Design, foot_in_necks: float = _FOOT_IN_NECKS) -> Self:
        radius, wall, handle = design.ball_diameter / 2, design.bowl.wall, design.handle
        outer = radius + wall
        least_foot = max(
            design.bowl.foot_diameter / 2, min(handle.neck_width * foot_in_necks, 0.97 * outer)
        )
        rim_z = max(outer, handle.height + 1, handle.height / 2 + handle.offset)
        while True:  # a small bowl rises until its heel is over the handle's fillet
            unsupported_foot = outer / math.cos(STEEPEST_OVERHANG) - STEEPEST_SLOPE * rim_z
            sizes = radius, wall, round(rim_z, 6), max(least_foot, unsupported_foot)
            fillet = handle_loft(handle, BowlGeometry(*sizes), has_fillet=True).skins[0].bands[1]
            ring_z = float(fillet.poles[0, :, 2].max()) + _ABOVE_FILLET_MM
            if (needed := ring_z + wall / 2 + _BLEND * outer) <= rim_z:
                break
            rim_z = math.ceil(needed * 2) / 2
        width = min(derived.edge_width(design), wall)
        return cls(*sizes, design.edge, width, math.radians(handle.angle), round(ring_z, 1))

    @property
    def tilt(self) -> float:
        return self.angle

    @property
    def capacity(self) -> float:
        """At most: that of a mouth which flares all round as it does at the tip."""
        depths = (np.arange(100) + 0.5) * math.pi / 200
        flare = self.edge.relief * self._thinning(np.zeros(1), self.angle - depths)
        return float(math.pi**2 / 3 * np.mean((self.radius + flare) ** 3 * np.cos(depths)))

    def outside_by(self, points: Floats) -> Floats:
        x, y, z = np.moveaxis(points - (0, 0, self.rim_z), -1, 0)
        bearings, elevations = np.arctan2(y, -x), np.arctan2(z, np.hypot(x, y))
        beyond = np.sqrt(x**2 + y**2 + z**2) - self._outer(bearings, elevations)
        return np.asarray(beyond * self._on_flank(elevations))

    def loft(self) -> Loft:
        bearings = self._bearings
        loop = Loop(bearings, self.radius * np.r_[bearings, bearings[0] + math.tau])
        places, top = np.linspace(0, 1, _ROWS), self.face_end(bearings)
        floor = _FLAT_FLOOR - math.pi / 2
        inside = self.inside(bearings, floor + places[:, None] * (top - floor))
        outside = self.outside(bearings, top + places[:, None] * (self._foot_elevation - top))
        bands = (
            loop.through(inside, places),
            loop.towards(self._end(bearings)),
            loop.through(outside, places),
        )
        return Loft("the bowl and its edge", (Skin(loop.breaks, bands),))

    def inside(self, bearings: Floats, elevations: Floats) -> Floats:
        radii = self.radius + self.edge.relief * self._thinning(bearings, elevations)
        return self._at(bearings, elevations, radii / self._on_cylinder(bearings, elevations))

    def outside(self, bearings: Floats, elevations: Floats) -> Floats:
        return self._at(bearings, elevations, self._outer(bearings, elevations))

    def edge_line(self, bearings: Floats) -> Floats:
        """The crest of the rounded edge."""
        return np.asarray(np.average(self._end(bearings), axis=0, weights=(1, 3, 3, 1)))

    def top_z(self) -> float:
        """Of the splines, which pass between their points a little off the exact surface."""
        bearings, along = self._bearings, np.linspace(0, 1, 41)[:, None, None]
        loop = Loop(bearings, np.r_[bearings, bearings[0] + math.tau])
        rows = loop.sample(self._end(bearings))
        weights = (math.comb(3, n) * along**n * (1 - along) ** (3 - n) for n in range(4))
        return float(np.sum([a * b for a, b in zip(weights, rows, strict=True)], 0)[..., 2].max())

    def ring_at(self, z: float) -> Polygon:
        bearings = np.linspace(-math.pi, math.pi, 360, endpoint=False)
        rings = []
        for face in (self.outside, self.inside):
            low, high = np.full(len(bearings), -math.pi / 2 + _NUDGE), self.face_end(bearings)
            for _ in range(24):
                points = face(bearings, middle := (low + high) / 2)
                is_over = points[:, 2] > z
                low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
            rings.append(points[:, :2])
        return Polygon(rings[0], rings[1:])

    @cached_property
    def _outline(self) -> RimOutline:
        return RimOutline.of(self.edge)

    @cached_property
    def _bearings(self) -> Floats:
        """Of the loft's columns: symmetric, closer along any teeth, and with the seam at a side."""
        fine = np.linspace(0, math.pi, 721)
        reach, step = self._outline.bearings[-1], min(self._outline.step, _COLUMN)
        steps = np.interp(fine, (reach, reach + 2 * _COLUMN), (step, _COLUMN))
        counted = np.r_[0, np.cumsum(np.diff(fine) / steps[1:])]
        half = np.interp(np.linspace(0, counted[-1], round(counted[-1]) + 1), counted, fine)
        both = np.r_[half, -half[1:-1]]
        return np.asarray(np.sort((both + _SHARP_UNTIL) % math.tau) - _SHARP_UNTIL)

    @cached_property
    def _foot_elevation(self) -> float:
        radius = self.foot_radius - BELOW_BED * math.tan(self.flank_angle)
        return -math.atan2(self.rim_z + BELOW_BED, radius)

    def _end(self, bearings: Floats) -> Floats:
        """The four control points that round the edge, on the tangents of both faces."""
        top, reach = self.face_end(bearings), _ROUND_END * self._width(bearings)[:, None]
        rows = []
        for face in (self.inside, self.outside):
            end = face(bearings, top)
            heading = end - face(bearings, top - _NUDGE)
            rows += [end, end + reach * heading / np.linalg.norm(heading, axis=1, keepdims=True)]
        return np.array(rows)[[0, 1, 3, 2]]

    def _width(self, bearings: Floats) -> Floats:
        off_tip = np.arccos(np.cos(bearings))
        blunt = np.clip((off_tip - _SHARP_UNTIL) / (_BLUNT_FROM - _SHARP_UNTIL), 0, 1)
        share = blunt**2 * (3 - 2 * blunt)
        return np.asarray(self.edge_width + share * (self.wall - self.edge_width))

    def _rim(self, bearings: Floats) -> Floats:
        """Where the faces end, without teeth: on the rim's plane, but never down in the fillet."""
        plane = np.arctan(math.tan(self.angle) * np.cos(bearings))
        plane -= self._width(bearings) / 2 / self.outer_radius
        heel = math.atan2(self.ring_z - self.rim_z, self.outer_radius)
        return _smooth_maximum(plane, heel)

    def face_end(self, bearings: Floats) -> Floats:
        """The elevation at which both faces end, with any point or teeth."""
        height = self._outline.height(np.arccos(np.cos(bearings)))
        radius = self.radius + self.edge.relief * (self.wall - self.edge_width)
        return np.asarray(self._rim(bearings) + np.arctan(height / radius))

    def _thinning(self, bearings: Floats, elevations: Floats) -> Floats:
        """A parabola, so the wall thickens fastest at the edge, as its bending moment asks."""
        full = self._rim(bearings) - self.edge.taper / self.radius
        full = _smooth_maximum(full, self._foot_elevation)
        share = np.clip((elevations - full) / (self.face_end(bearings) - full), 0, 1)
        return np.asarray((self.wall - self._width(bearings)) * share**2)

    def _outer(self, bearings: Floats, elevations: Floats) -> Floats:
        radii = self.outer_radius - (1 - self.edge.relief) * self._thinning(bearings, elevations)
        return radii / (self._on_cylinder(bearings, elevations) * self._on_flank(elevations))

    def _on_cylinder(self, bearings: Floats, elevations: Floats) -> Floats:
        """The sphere's radius over the distance to the cylinder, beyond the rim's plane."""
        along_axis = math.cos(self.angle) * np.sin(elevations)
        along_axis = along_axis - math.sin(self.angle) * np.cos(elevations) * np.cos(bearings)
        return np.asarray(np.sqrt(1 - np.clip(along_axis, 0, 0.9) ** 2))

    def _on_flank(self, elevations: Floats) -> Floats:
        """Likewise to the cone that runs down to the foot."""
        return np.cos(np.maximum(-elevations - self.flank_angle, 0))

    def _at(self, bearings: Floats, elevations: Floats, radii: Floats) -> Floats:
        across, z = radii * np.cos(elevations), self.rim_z + radii * np.sin(elevations)
        return np.stack([-across * np.cos(bearings), -across * np.sin(bearings), z], axis=-1)


def _smooth_maximum(angles: Floats, least: float) -> Floats:
    """Exactly the larger of the two where they are far apart, and never less."""
    near = np.maximum(4 * _BLEND - abs(angles - least), 0)
    return np.asarray(np.maximum(angles, least) + near**2 / (16 * _BLEND))
