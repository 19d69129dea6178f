"""The part of a claw that enters the ice cream: a shank of the exact section, then a tip."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry import Polygon

from scoopcad.contact.features import inscribed_width
from scoopcad.design.parameters import Claw
from scoopcad.errors import InputError
from scoopcad.solid.blueprint import Band, Floats, Skin
from scoopcad.solid.splines import Loop, at_height, follow

FINEST_OUTLINE_MM = 0.05


@dataclass(frozen=True)
class Prong:
    """A claw's outline as loops, outer first, and the points to which its tip narrows."""

    loops: tuple[Loop, ...]
    ends: tuple[Floats, ...]
    tip_length: float

    def skins(self, bottom: float, top: float) -> tuple[Skin, ...]:
        """The shank from `bottom` to `top`, and the tip above it."""
        loops = enumerate(self.loops)
        return tuple(Skin(loop.breaks, self._bands(index, bottom, top)) for index, loop in loops)

    def _bands(self, index: int, bottom: float, top: float) -> tuple[Band, ...]:
        loop = self.loops[index]
        shank = [at_height(loop.points, z) for z in (bottom, top, top + 0.42 * self.tip_length)]
        straight = loop.towards(np.array(shank[:2]))
        if self.tip_length == 0:
            return (straight,)
        end = at_height(self.ends[index], top + self.tip_length)
        return straight, loop.towards(np.array([*shank[1:], end]))


def shape_prong(outline: Polygon, name: str, claw: Claw, ball_diameter: float) -> Prong:
    width = inscribed_width(outline)
    if width < FINEST_OUTLINE_MM:
        raise InputError(
            f"{name} is {width:.2g} mm wide, and nothing under {FINEST_OUTLINE_MM} mm can be "
            "built; widen it or remove it"
        )
    loops = _follow_outline(outline, name, ball_diameter)
    narrowing = width - claw.tip_width
    if narrowing < 0.1 * width:
        return Prong(loops, (), 0.0)
    if len(loops) == 1 and outline.area > 0.9 * outline.convex_hull.area:
        ends = _scaled(loops[0], outline, claw.tip_width / width, claw.tip_lean)
    else:
        ends = None
    ends = ends or _shrunk(loops, claw.tip_width)
    if ends is None:
        return Prong(loops, (), 0.0)
    return Prong(loops, ends, narrowing / 2 / float(np.tan(np.radians(claw.tip_angle / 2))))


def _follow_outline(outline: Polygon, name: str, ball_diameter: float) -> tuple[Loop, ...]:
    holes = [hole for hole in outline.interiors if Polygon(hole).area > FINEST_OUTLINE_MM**2]
    outline = Polygon(outline.exterior, holes)
    tolerance = min(ball_diameter / 3000, 0.012 * outline.area / outline.length)
    span = max(2.5 * outline.area / outline.length, outline.length / 200)
    # A spline cannot turn in a needle's point or a crack's end, so these are rounded if need be.
    for rounding in (0, 1, 3):
        by = rounding * tolerance
        rounded = outline.buffer(-by).buffer(2 * by).buffer(-by) if by else outline
        if isinstance(rounded, Polygon) and not rounded.is_empty:
            rings = shapely.get_rings(shapely.orient_polygons(rounded))
            loops = tuple(follow(ring, tolerance, min(span, ball_diameter / 10)) for ring in rings)
            if _polygon(loops, [loop.points for loop in loops]).is_valid:
                return loops
    raise InputError(
        f"{name} pinches to less than {2 * tolerance:.2g} mm; widen that neck, or split the claw"
    )


def _polygon(loops: tuple[Loop, ...], points: list[Floats]) -> Polygon:
    rings = [loop.sample(ring) for loop, ring in zip(loops, points, strict=True)]
    return Polygon(rings[0], rings[1:])


def _scaled(loop: Loop, outline: Polygon, scale: float, lean: float) -> tuple[Floats, ...] | None:
    """A small copy of the outline, about a point from which all of the outline can be seen."""
    centre = np.array(outline.centroid.coords[0])
    to_axis = shapely.LineString([centre, (0, 0)]).intersection(outline).length
    for share in (lean, 0.0):
        apex = centre * (1 - share * to_axis / max(float(np.hypot(*centre)), 1e-9))
        x, y = (loop.sample(loop.points) - apex).T
        if (x * np.roll(y, -1) - y * np.roll(x, -1)).min() > 0:
            return (apex + scale * (loop.points - apex),)
    return None


def _shrunk(loops: tuple[Loop, ...], tip_width: float) -> tuple[Floats, ...] | None:
    """Any other outline moves towards its medial axis, on paths that cannot cross."""
    dense = [loop.sample(loop.points) for loop in loops]
    boundary = np.concatenate(dense)
    moves = []
    for loop, ring in zip(loops, dense, strict=True):
        step = len(ring) // len(loop.points)
        tangent = (np.roll(ring, -1, axis=0) - np.roll(ring, 1, axis=0))[::step]
        inward = tangent[:, ::-1] * (-1, 1) / np.hypot(*tangent.T)[:, None]
        # The radius of the largest circle in the outline that touches it at each point.
        chord = boundary[None] - loop.points[:, None]
        depth = np.einsum("ijk,ik->ij", chord, inward)
        ahead = depth > 1e-9
        radii = np.where(ahead, (chord**2).sum(axis=2), np.inf) / np.where(ahead, 2 * depth, 1)
        room = np.maximum(radii.min(axis=1) - tip_width / 2, 0)
        # Room that changes only slowly along the outline keeps the tip's flanks smooth.
        apart = np.linalg.norm(loop.points[None] - loop.points[:, None], axis=2)
        moves.append(inward * (room[None] + 0.5 * apart).min(axis=1)[:, None])

    def moved(share: float) -> list[Floats]:
        return [loop.points + share * move for loop, move in zip(loops, moves, strict=True)]

    for share in (1.0, 0.7, 0.4):
        if all(
            _polygon(loops, moved(share * part)).is_valid for part in (0.25, 0.5, 0.75, 1, 1.05)
        ):
            return tuple(moved(share))
    return None
