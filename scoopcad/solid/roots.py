"""The root of a claw: its seat, pressed against the bowl on the way down until it sinks in.

Each section is the seat under a one-to-one map of angle and radius, so none can cross itself. At
the rim it lies flat on the wall, just clear of the cavity, and spreads along it.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from shapely.geometry import Polygon

from scoopcad.design.parameters import Claw
from scoopcad.solid.blueprint import STEEPEST_SLOPE, Band, Floats
from scoopcad.solid.bowl import Bowl
from scoopcad.solid.seats import Seat, cartesian, polar
from scoopcad.solid.splines import enclosed

# In outer radii below the rim: where the ridge sinks into the bowl, and where the root ends.
_SINKS_AT = 0.45
_ENDS_AT = 0.56
# The ridge's slope there, which is steeper than the bowl's, so that the two cross cleanly.
_SINKING_SLOPE = 0.95 * STEEPEST_SLOPE


@dataclass(frozen=True)
class Root:
    seat: Seat
    bowl: Bowl
    claw: Claw

    def least_height(self, start: float) -> float:
        """The first height above the rim, from `start` up, at which it prints without supports."""
        height = start
        while self._steepest_slope(height) > STEEPEST_SLOPE and height < 8 * self.bowl.radius:
            height *= 1.04
        return height

    def untangled(self, height: float) -> "Root":
        """A bracket pressed thin may need more points, or its spline crosses itself."""
        root = self
        levels = (-_ENDS_AT * self.bowl.outer_radius, -0.2 * self.bowl.radius, 0.0, 0.25 * height)
        for _ in range(0 if self.seat.is_claw else 3):
            if all(root.cut(z, height).is_valid for z in levels):
                break
            finer = tuple(loop.refined() for loop in root.seat.loops)
            root = replace(root, seat=replace(root.seat, loops=finer))
        return root

    def cut(self, z: float, height: float) -> Polygon:
        """The section at `z` above the rim."""
        return enclosed(self.seat.loops, [rows[0] for rows in self.sections(np.array([z]), height)])

    def bands(self, height: float) -> list[Band]:
        """One for each of the seat's loops, up to `height` above the rim."""
        below = -self.bowl.outer_radius * _ENDS_AT * np.array([1, 0.75, 0.5, 0.27, 0.1])
        z = np.r_[below, height * np.array([0, 0.12, 0.27, 0.45, 0.63, 0.8, 0.92, 1])]
        bands = []
        for loop, rows in zip(self.seat.loops, self.sections(z, height), strict=True):
            rows[-1] = loop.points  # exactly, so that the shank continues the same curve
            level = np.broadcast_to((self.bowl.rim_z + z)[:, None, None], (*rows.shape[:2], 1))
            bands.append(loop.through(np.concatenate([rows, level], axis=2), z))
        return bands

    def sections(self, z: Floats, height: float) -> list[Floats]:
        """For each of the seat's loops, its points [level, around, xy] at `z` above the rim."""
        tops = [polar(loop.points, self.seat.bearing) for loop in self.seat.loops]
        radii = np.concatenate(tops)[:, 1]
        back = self._back(z, height, radii.min())[:, None]
        ridge = self._ridge(z, height, radii.max())[:, None]
        down = np.clip(1 - z / height, 0, 1)[:, None]
        pressed = down**2 * (3 - 2 * down)
        # The flare sweeps into the rim like a fillet, and stops growing just below it.
        flare = min(self.claw.flare / self.bowl.radius, self.seat.room / 1.2)
        under = np.maximum(-z, 0)[:, None] / height
        spread = flare * (0.6 * down**1.6 + 0.4 * down**4 + 0.2 * np.tanh(under * 2.56 / 0.2))
        sections = []
        for angle, radius in (top.T for top in tops):
            outward = (radius - radii.min()) / np.ptp(radii)
            outward = (1 - pressed) * outward + pressed * (0.15 * outward + 0.85 * outward**2.5)
            sideways = 2 * (angle - angle.min()) / np.ptp(angle) - 1
            moved = angle + spread * sideways * (1 - 0.7 * outward)
            sections.append(cartesian(moved, back + (ridge - back) * outward))
        return sections

    def _back(self, z: Floats, height: float, top: float) -> Floats:
        """The least radius of each section."""
        foot = self.bowl.radius + 0.2 * self.bowl.wall
        # Eased at both ends and straight between, which keeps the steepest slope low.
        eased = CubicHermiteSpline([0, 0.25, 0.75, 1], [0, 1 / 6, 5 / 6, 1], [0, 4 / 3, 4 / 3, 0])
        buried = np.minimum(z, 0) ** 2 * 1.4 / self.bowl.outer_radius
        return np.asarray(foot + (top - foot) * eased(np.clip(z / height, 0, 1)) - buried)

    def _ridge(self, z: Floats, height: float, top: float) -> Floats:
        """The largest radius of each section: a parabola below the rim, and one above it."""
        outer = self.bowl.outer_radius
        depth = _SINKS_AT * outer
        sinks = np.sqrt(outer**2 - depth**2)
        slope = (2 * (top - sinks) - depth * _SINKING_SLOPE) / (height + depth)
        for_rib = 2 * (outer + self.claw.rib - sinks) / depth - _SINKING_SLOPE
        slope = min(max(slope, for_rib), _SINKING_SLOPE)
        at_rim = sinks + depth * (slope + _SINKING_SLOPE) / 2
        curve = CubicHermiteSpline(
            [-2 * depth, -depth, 0, height],
            [sinks - depth * _SINKING_SLOPE, sinks, at_rim, top],
            [_SINKING_SLOPE, _SINKING_SLOPE, slope, 0],
        )
        return np.asarray(curve(z))

    def _steepest_slope(self, height: float) -> float:
        """How fast the sections grow outwards with height, at worst, above the rim."""
        z = np.linspace(0, height, 25)
        reach = max(np.hypot(*loop.points.T).max() for loop in self.seat.loops)
        # A long bracket's ridge is too sharp for its neighbouring points to tell its slope.
        steepest = float(np.diff(self._ridge(z, height, reach)).max() / z[1])
        for rows in self.sections(z, height):
            along = np.roll(rows, -1, axis=1) - np.roll(rows, 1, axis=1)
            outward = along[..., ::-1] * (1, -1) / np.linalg.norm(along, axis=2, keepdims=True)
            growth = (np.diff(rows, axis=0) * (outward[1:] + outward[:-1]) / 2).sum(axis=2)
            steepest = max(steepest, growth.max() / z[1])
        return steepest
