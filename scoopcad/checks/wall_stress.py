"""The bowl's wall, which carries the load from the roots to the handle.

A ribbed shell under local loads has no closed form. These are the nominal stresses of shell theory,
with factors fitted to finite elements.
"""

import math

import numpy as np
import shapely

from scoopcad.checks.criterion import utilization
from scoopcad.checks.drag import Drag
from scoopcad.checks.handle_stress import handle_outline
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.solid.blueprint import Floats
from scoopcad.solid.plan import Plan

# As stress across the layers, for each unit of a nominal stress.
_RIM_IN_WALL, _RIM_IN_FOOT = 12.0, 14.5
_AROUND_HANDLE, _OVER_HANDLE, _IN_RIB = 1.95, 21.0, 2.3
_HOOP_AT_HANDLE = -0.15
_TWIST = 2.5
_RELIEF_BY_FOOT = 0.55
_POINTS_A_CLAW = 24


def wall_utilization(at_foot: float, design: Design, drag: Drag, plan: Plan) -> float:
    """Under the rim or around the handle. `at_foot` is the roots' beam stress at the rim."""
    material, at_handle = derived.material(design), _junction_stress(at_foot, drag, plan)
    under_rim = utilization(material, zz=at_foot + _RIM_IN_WALL * _rim_stress(design, drag, plan))
    around_handle = utilization(material, zz=at_handle, yy=_HOOP_AT_HANDLE * at_handle)
    return float(np.maximum(under_rim, around_handle))


def foot_utilization(at_foot: float, design: Design, drag: Drag, plan: Plan) -> float:
    """Of a root where it leaves the rim. Its flare bends with the shell, and ends in a notch."""
    stress = at_foot + _RIM_IN_FOOT * _rim_stress(design, drag, plan)
    return float(utilization(derived.material(design), zz=stress))


def _rim_stress(design: Design, drag: Drag, plan: Plan) -> float:
    """From the largest moment that the claws put on a unit length of the rim."""
    bowl = plan.bowl
    # A shell spreads a load on its edge over this length, and a root's flare spreads it further.
    decay = math.sqrt(bowl.radius * bowl.wall)
    spread = decay + design.claw.flare / 2
    bearings, moments = _moments_by_bearing(drag, plan, bowl.rim_z - decay)
    apart = (np.linspace(0, 2 * np.pi, 90)[:, None] - bearings + np.pi) % (2 * np.pi) - np.pi
    per_length = _bell(apart * bowl.radius / spread) @ moments / (spread * math.sqrt(2 * np.pi))
    return float(per_length.max() / (bowl.wall * decay))


def _junction_stress(at_foot: float, drag: Drag, plan: Plan) -> float:
    """Around the handle, which pries at the wall as a nozzle does at a vessel."""
    half_width, top, thickness = _footprint(plan)
    bowl, radius = plan.bowl, plan.bowl.radius
    # Under a raised bowl, the handle's lower half runs into the solid foot.
    relief = 1 + _RELIEF_BY_FOOT * min((bowl.rim_z - bowl.outer_radius) / bowl.wall, 1)
    around = _AROUND_HANDLE * sum(map(abs, drag.moments(0, top / 2))) / relief
    # A root close over the handle is stiff, and leads its moment straight into that corner.
    bearings, moments = _moments_by_bearing(drag, plan, top)
    aligned = _bell(bearings * radius / half_width)
    over = _OVER_HANDLE * math.exp(-1.5 * (bowl.rim_z - top) / half_width) * aligned @ moments
    in_wall = max(around, float(over)) / (half_width**2 * thickness) * (radius / thickness) ** 0.2
    return float(max(in_wall, _IN_RIB * aligned.max() * at_foot))


def _footprint(plan: Plan) -> tuple[float, float, float]:
    """Half the width and the height of the handle where it leaves the bowl, and the wall there."""
    bowl, (x, half_width, top) = plan.bowl, handle_outline(plan).T
    sphere = shapely.Point(0, bowl.rim_z).buffer(bowl.outer_radius)
    outside = sphere.union(shapely.MultiPoint([(0, 0), (bowl.foot_radius, 0)])).convex_hull
    last = np.flatnonzero(shapely.contains_xy(outside, x, top) | (x <= bowl.foot_radius))[-1]
    widest = half_width[: last + 1].max()
    shoulder = 0.45 * top[last]
    reach = outside.intersection(shapely.box(0, 0, bowl.outer_radius, shoulder)).bounds[2]
    thickness = max(math.hypot(reach, bowl.rim_z - shoulder) - bowl.radius, bowl.wall)
    # A raised bowl stands on a solid foot, where more depth soon stops helping.
    return widest, top[last], min(thickness, 0.48 * widest)


def _moments_by_bearing(drag: Drag, plan: Plan, z: float) -> tuple[Floats, Floats]:
    """The claws' moments about the level `z`, dealt out along their outlines."""
    rings = shapely.get_exterior_ring(np.array(plan.pattern.outlines))[:, None]
    shares = np.arange(_POINTS_A_CLAW) / _POINTS_A_CLAW
    x, y = shapely.get_coordinates(shapely.line_interpolate_point(rings, shares, normalized=True)).T
    # A claw that stands clear of the wall also twists it about z, which the rim resists less well.
    clear = abs(np.hypot(x, y).reshape(-1, _POINTS_A_CLAW).mean(axis=1) - plan.bowl.radius)
    moments = drag.forces * (drag.z - z + _TWIST * np.maximum(clear - plan.bowl.wall, 0))
    return np.arctan2(y, x), np.repeat(moments / _POINTS_A_CLAW, _POINTS_A_CLAW)


def _bell(deviations: Floats) -> Floats:
    return np.exp(-(deviations**2) / 2)
