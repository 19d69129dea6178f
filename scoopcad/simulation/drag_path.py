"""Fitting a drag to a scoop's mesh and to the tub, by one rule for every head.

The cutting edge goes down an arc, runs level along +x, and comes up another arc, while the scoop
turns with it. Of all such paths that fit and cut the portion, the one with the least estimated
force is taken. The estimate only ranks paths: every reported force is simulated.

A point (x, z) in the plane of the stroke is the complex number x + iz, so a tilt is a product.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from optimizer.utils.arrays import Floats
from scoopcad.design.strokes import DEEPEST_CUT, StrokePath, Waypoint
from scoopcad.errors import InputError
from scoopcad.simulation.scoop_part import CUBIC_MM_PER_ML, ScoopPart
from scoopcad.simulation.tub import PlacedTub

# People take two or three. With fewer the ribbon climbs out of the bowl, and a brittle one spills.
MOST_PASSES = 3
ALLOWANCE = 1.1  # the groove over the portion, since not all that is swept comes away
EXIT_RISE = 0.6  # of the depth; the lift severs the rest, from under the ribbon's end
# The groove's cross-section, over the ball's diameter squared, where there is room. A round rim
# then cuts five default cells deep, and they resolve a thinner ribbon poorly.
USUAL_SECTION = 1 / 8
# These are shares of the ball's diameter.
THINNEST_CUT = 0.1  # that is chosen, for a long travel or a tight tub
LONGEST_TRAVEL = 1.5  # that is chosen
ARC_RADII = (0.55, 0.75, 1.1, 1.7, 2.6)
WALL_GAP = 0.06  # in the ice cream, so that the edge crushes none against the wall
AIR_GAP = 0.015  # from the wall above it
_DEPTH_STEP, _STRIP_WIDTH, _LIFT_STEP = 1 / 40, 1 / 120, 1 / 12

# These are degrees.
TILTS = np.arange(85.0, 44.0, -2.5)
CLEARANCE_ANGLE = 8.0  # the back of the head rubs where it has less
CARRYING_TILT, LEAST_CARRYING_TILT = 160.0, 135.0
_TILT_STEP = 12.0

# How much of an arc's turn the scoop follows. A tub's lip may leave the handle no room for all.
_TURN_SHARES = (1.0, 0.75, 0.5, 0.25, 0.0)
# Pressures over the shear strength: on a face at no rake (Merchant), and on a punch (Prandtl).
_CUTTING, _BEARING = 2.0, 5.14
_SAME_FORCE = 1.1  # the estimate cannot tell apart two forces within this factor
_STEPS_PER_ARC, _FOLLOW_THROUGH_STEPS = 8, 5
_LEAST_RISE, _FULL_RISE = 4, 6  # steps of the lift, above the surface
_ON_THE_WAY = (0.25, 0.5, 0.75, 1.0)


class _Arc(NamedTuple):
    """The entry, if `side` is -1, or the exit. It joins the level part at x = 0."""

    side: int
    turn_share: float
    radius: float


class _End(NamedTuple):
    """An arc of one cut. It fits the tub where its joint's x is within `room`."""

    arc: _Arc
    waypoints: list[Waypoint]
    force: float
    volume: float
    room: tuple[float, float]


@dataclass(frozen=True)
class _Cut:
    """The head at one tilt, with its lowest point, the edge, at one depth."""

    part: ScoopPart
    tub: PlacedTub | None
    tilt: float
    depth: float
    edge: complex  # in the part
    floor: Floats  # the height over the edge of each lengthwise strip of the groove

    @classmethod
    def of(cls, part: ScoopPart, tub: PlacedTub | None, tilt: float) -> Self:
        points = _in_plane(part.surface.points)
        heights = (points * _turn(tilt)).imag
        strips = (part.surface.points[:, 1] // (_STRIP_WIDTH * part.ball_diameter)).astype(np.intp)
        floor = np.full(np.ptp(strips) + 1, np.inf)
        np.minimum.at(floor, strips - strips.min(), heights - heights.min())
        return cls(part, tub, tilt, 0.0, complex(points[heights.argmin()]), floor)

    def area(self, depth: float) -> float:
        """The groove's cross-section."""
        strip = _STRIP_WIDTH * self.part.ball_diameter
        return strip * float(np.maximum(depth - self.floor, 0).sum())

    def waypoint(self, edge: complex, tilt: float) -> Waypoint:
        centre = edge - self.edge * _turn(tilt)
        return Waypoint(x=centre.real, z=centre.imag, tilt=tilt)

    def force(self, waypoint: Waypoint, heading: float = 0.0, spin: float = 0.0) -> float:
        """An estimate over the shear strength. `spin` is radians for each mm of the edge's path."""
        surface, turn = self.part.surface, _turn(waypoint.tilt)
        is_under = surface.points[:, ::2] @ (turn.imag, turn.real) < -waypoint.z
        points, normals = surface.points[is_under], surface.normals[is_under]
        velocities = _turn(heading) / turn + 1j * spin * (_in_plane(points) - self.edge)
        approach = (_in_plane(normals).conj() * velocities).real / (abs(velocities) + 1e-9)
        # The back faces away from the ball, and is not the land of the edge itself.
        is_back = ((points * normals).sum(axis=1) > 0) & (normals[:, 2] > -math.sqrt(0.5))
        rubbing = is_back * np.clip(1 + approach / math.sin(math.radians(CLEARANCE_ANGLE)), 0, 1)
        facing = np.maximum(approach, 0)
        return surface.area * float((_CUTTING * facing * (1 + facing) + _BEARING * rubbing).sum())

    @cached_property
    def level_force(self) -> float:
        return self.force(self.waypoint(-1j * self.depth, self.tilt))

    def end(self, arc: _Arc) -> _End:
        radius, rise = arc.radius, self.depth * (EXIT_RISE if arc.side > 0 else 1)
        angles = arc.side * np.linspace(0, math.acos(max(1 - rise / radius, 0)), _STEPS_PER_ARC + 1)
        edges = 1j * (radius * (1 - np.exp(1j * angles)) - self.depth)
        headings = np.degrees(angles).tolist()
        waypoints = [
            self.waypoint(edge, self.tilt + arc.turn_share * heading)
            for edge, heading in zip(edges.tolist(), headings, strict=True)
        ]
        least, most = -math.inf, math.inf
        for low, high in map(self.room, [waypoints[0], *waypoints[:0:-1]]):
            least, most = max(least, low), min(most, high)
            if least > most + 1e-9:  # most arcs fit no small tub, and need no estimate
                return _End(arc, waypoints, math.inf, 0.0, (least, most))
        force = max(
            self.force(waypoint, heading, arc.turn_share / radius)
            for waypoint, heading in zip(waypoints[::2], headings[::2], strict=True)
        )
        volume = abs(np.trapezoid([self.area(-edge.imag) for edge in edges], edges.real))
        force = max(force, _SAME_FORCE * self.level_force)
        return _End(arc, waypoints, force, float(volume), (least, most))

    def points(self, waypoint: Waypoint, points: Floats) -> Floats:
        turn = _turn(waypoint.tilt)
        matrix = np.array([(turn.real, 0, -turn.imag), (0, 1, 0), (turn.imag, 0, turn.real)])
        return np.asarray(matrix @ points.T + [[waypoint.x], [0], [waypoint.z]]).T

    def room(self, waypoint: Waypoint) -> tuple[float, float]:
        """The shifts along x that keep the scoop and the hand off the tub."""
        if self.tub is None:
            return -math.inf, math.inf
        hand = self.points(waypoint, self.part.hand)
        if hand[:, 2].min() < 0:
            return math.inf, -math.inf
        points = np.vstack([self.points(waypoint, self.part.surface.points[::5]), hand])
        gaps = self.part.ball_diameter * np.where(points[:, 2] < 0, WALL_GAP, AIR_GAP)
        return self.tub.room(points, gaps)


class _Drag(NamedTuple):
    cut: _Cut
    entry: _End
    exit: _End
    travel: float  # the level part's length

    @property
    def volume(self) -> float:
        return self.entry.volume + self.travel * self.cut.area(self.cut.depth) + self.exit.volume

    @property
    def starts(self) -> tuple[float, float]:
        """The least and the greatest x at which the level part may begin."""
        (least, most), (least_end, most_end) = self.entry.room, self.exit.room
        return max(least, least_end - self.travel), min(most, most_end - self.travel)


def fit_drag(
    part: ScoopPart, tub: PlacedTub | None, travel: float | None, cut_depth: float | None
) -> StrokePath:
    """The path, with whichever of `travel` and `cut_depth` is not given chosen for the portion."""
    diameter, portion = part.ball_diameter, _groove_volume(part)
    if not len(part.mesh.triangles):  # the stand-in for a part that is not built yet
        start = Waypoint(z=-(cut_depth or 0.0))
        return StrokePath([start, replace(start, x=travel or 0.0)], entering=[Waypoint()])

    cuts = [_Cut.of(part, tub, tilt) for tilt in TILTS.tolist()]
    usual, thinnest = cut_depth or _usual_depth(cuts), cut_depth or THINNEST_CUT * diameter
    depths = [cut_depth] if cut_depth else _depths(part, tub, usual)
    fewest = 1 if cut_depth or travel is not None else MOST_PASSES
    drag = _best_drag(cuts, travel, depths, fewest)
    if drag is None and cut_depth is None:
        depths = _depths(part, tub, thinnest)
        drag = _best_drag(cuts, travel, depths, fewest)
    if drag is None:
        raise _misfit(cuts, travel, depths[0])

    passes = min(max(math.ceil(portion / drag.volume), fewest), MOST_PASSES)
    if travel is None:  # as many passes as the arcs of this depth allow, for the shortest ribbon
        passes = max(passes, min(int(portion / drag._replace(travel=0).volume), MOST_PASSES))
        drag = _thinned(drag, None, usual, portion / passes)
        spare = max(drag.volume - portion / passes, 0) / drag.cut.area(drag.cut.depth)
        travel = max(drag.travel - spare, drag.exit.room[0] - drag.entry.room[1], 0)
        drag = drag._replace(travel=travel)
    drag = _thinned(drag, travel, thinnest, portion / passes)

    # A short ribbon is finished against the wall, which keeps it from toppling off the rim.
    shift = (drag.starts[1] if passes > 1 else sum(drag.starts) / 2) if tub else 0.0
    *entering, first = (replace(one, x=one.x + shift) for one in drag.entry.waypoints[::-1])
    leaving = [replace(one, x=one.x + shift + drag.travel) for one in drag.exit.waypoints]
    values = {"travel": drag.travel, "cut_depth": drag.cut.depth}
    swept_ml = drag.volume / CUBIC_MM_PER_ML
    lifting = _lift(drag.cut, leaving[-1])
    return StrokePath([first, *leaving], lifting, entering, values, passes, swept_ml)


def usual_depth(part: ScoopPart) -> float:
    """The depth of cut on an open block, which gives every head the same cross-section."""
    return _usual_depth([_Cut.of(part, None, tilt) for tilt in TILTS.tolist()])


def _usual_depth(cuts: Sequence[_Cut]) -> float:
    diameter = cuts[0].part.ball_diameter
    depths = np.linspace(0, DEEPEST_CUT * diameter, 61)
    depth = float(depths.mean())
    for _ in range(3):  # the tilt and the depth depend a little on each other
        areas = list(map(_tilted(cuts, depth).area, depths))
        depth = float(np.interp(USUAL_SECTION * diameter**2, areas, depths))
    return depth


def _tilted(cuts: Sequence[_Cut], depth: float) -> _Cut:
    """The steepest that rubs no more: it has the most rake, and a blunt edge presses least."""
    cuts = [replace(cut, depth=depth) for cut in cuts]
    least = min(cut.level_force for cut in cuts)
    return next(cut for cut in cuts if cut.level_force <= _SAME_FORCE * least)


def _depths(part: ScoopPart, tub: PlacedTub | None, usual: float) -> list[float]:
    """Those to try, from the usual one down to the deepest or to the tub's floor."""
    diameter = part.ball_diameter
    depths = np.arange(usual, (DEEPEST_CUT + 1e-6) * diameter, _DEPTH_STEP * diameter)
    to_floor = -tub.filled.floor_z - 1.1 * WALL_GAP * diameter if tub else math.inf
    return sorted(set(np.minimum(depths, max(to_floor, THINNEST_CUT * diameter / 2)).tolist()))


def _groove_volume(part: ScoopPart) -> float:
    return ALLOWANCE * part.bowl_ml * CUBIC_MM_PER_ML


def _best_drag(
    cuts: Sequence[_Cut], travel: float | None, depths: Sequence[float], fewest_passes: int
) -> _Drag | None:
    """Of those that cut the portion, the one of least force; or else the one that cuts most."""
    part, tub = cuts[0].part, cuts[0].tub
    diameter, needed = part.ball_diameter, _groove_volume(part) / MOST_PASSES
    arcs = list(product(_TURN_SHARES if tub else (1.0,), (diameter * one for one in ARC_RADII)))

    def rank(drag: _Drag) -> tuple[float, ...]:
        forces = drag.entry.force, drag.exit.force
        excess = drag.entry.volume + drag.exit.volume - _groove_volume(part) / fewest_passes
        return max(needed - drag.volume, 0), max(excess, 0), max(forces), min(forces)

    best: list[_Drag] = []
    for depth in depths:
        cut = _tilted(cuts, depth)
        if best and best[0].volume >= needed and rank(best[0])[2] <= _SAME_FORCE * cut.level_force:
            break  # a deeper cut only takes more force
        entries, exits = ([cut.end(_Arc(side, *arc)) for arc in arcs] for side in (-1, 1))
        drags = [drag for a, b in product(entries, exits) if (drag := _joined(cut, a, b, travel))]
        if not drags:
            break  # nor will a deeper cut fit
        best = [min(best + drags, key=rank)]
    return best[0] if best else None


def _misfit(cuts: Sequence[_Cut], travel: float | None, depth: float) -> InputError:
    cut = _tilted(cuts, depth)
    assert cut.tub is not None  # an open block has room for any drag
    if travel is not None and (other := _best_drag(cuts, None, [depth], 1)):
        return InputError(
            f"a drag of {travel:g} mm does not fit in {cut.tub.filled}, which has room for about "
            f"{math.floor(other.travel)} mm between the entry and the exit. Leave out --travel, "
            "or use --tub none for an open block"
        )
    diameter = cut.part.ball_diameter
    ends = (cut.end(_Arc(side, 1.0, ARC_RADII[0] * diameter)) for side in (-1, 1))
    heads = [cut.points(one, cut.part.head) for end in ends for one in end.waypoints]
    return cut.tub.misfit("drag", heads, WALL_GAP * diameter)


def _joined(cut: _Cut, entry: _End, exit_: _End, travel: float | None) -> _Drag | None:
    """With the longest level part that fits, unless its length is given."""
    if travel is None:
        travel = min(exit_.room[1] - entry.room[0], LONGEST_TRAVEL * cut.part.ball_diameter)
    drag = _Drag(cut, entry, exit_, travel)
    return drag if travel >= 0 and drag.starts[0] <= drag.starts[1] + 1e-9 else None


def _thinned(drag: _Drag, travel: float | None, thinnest: float, volume: float) -> _Drag:
    """The same drag at the least depth that cuts this volume, by bisection."""
    while drag.cut.depth - thinnest > 1e-3 * drag.cut.depth:
        cut = replace(drag.cut, depth=(drag.cut.depth + thinnest) / 2)
        trial = _joined(cut, cut.end(drag.entry.arc), cut.end(drag.exit.arc), travel)
        if trial and trial.volume >= volume:
            drag = trial
        else:
            thinnest = cut.depth
    return drag


def _lift(cut: _Cut, last: Waypoint) -> list[Waypoint]:
    """The scoop follows through as it rises, and turns its bowl upward where the tub lets it."""

    def lowest(waypoint: Waypoint) -> float:
        return float(cut.points(waypoint, cut.part.surface.points)[:, 2].min())

    waypoints: list[Waypoint] = []
    height, step = lowest(last), _LIFT_STEP * cut.part.ball_diameter
    # In a deep tub it settles for less tilt, and does not rise all the way to the lip.
    while height < _LEAST_RISE * step or last.tilt < (
        CARRYING_TILT if height < _FULL_RISE * step else LEAST_CARRYING_TILT
    ):
        height += step
        onward = step * max(1 - len(waypoints) / _FOLLOW_THROUGH_STEPS, 0)
        for turn in np.linspace(min(_TILT_STEP, CARRYING_TILT - last.tilt), 0, 4).tolist():
            turned = replace(last, tilt=last.tilt + turn)
            turned = replace(turned, z=turned.z + height - lowest(turned))
            # The edge must also clear the lip on its way, where it has made only part of the shift.
            rooms = [
                np.divide(cut.room(last.toward(turned, share)), share) for share in _ON_THE_WAY
            ]
            least, most = float(np.max(rooms, axis=0)[0]), float(np.min(rooms, axis=0)[1])
            if max(least, -step) <= min(most, 2 * step):
                turned = replace(turned, x=turned.x + min(max(least, onward), most))
                break
        waypoints.append(last := turned)
    return waypoints


def _in_plane(vectors: Floats) -> NDArray[np.complex128]:
    return np.asarray(vectors[:, 0] + 1j * vectors[:, 2])


def _turn(degrees: float) -> complex:
    return cmath.exp(1j * math.radians(degrees))
