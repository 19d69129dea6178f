"""The handle: a beam under the pull and its moment, and the socket in which a rod bears."""

import numpy as np
import shapely
from scipy.interpolate import BSpline
from shapely.geometry.base import BaseGeometry

from scoopcad.checks.beam import peak_normal_stress
from scoopcad.checks.criterion import utilization
from scoopcad.checks.drag import Drag
from scoopcad.checks.part import Part
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.solid.blueprint import Floats
from scoopcad.solid.plan import Plan

# Allowances on beam theory, for the waist's curvature and for the screw's hole.
_AT_WAIST = 1.4
_AT_HOLE = 2.0
# The socket's mouth, as a ring under the rod's pressure.
_RING_BEARING, _RING_SHEAR, _RING_BENDING = 1.5, 0.375, 0.2
# A steeper surface than this carries too little of the load to govern.
_STEEPEST_LOADED = 0.55


def neck_utilization(part: Part, design: Design, drag: Drag, plan: Plan) -> float:
    outer, length = plan.bowl.outer_radius, design.handle.neck_length
    before = min(0.15 * outer, length) * np.array([-1, -0.5])
    places = outer + np.r_[before, length * np.array([0.01, 0.1, 0.2, 0.3, 0.42, 0.6, 1])]
    along = np.array([_pull_stress(_section(part, x), drag) for x in places])
    # On a sloping surface the stress follows the slope, and so crosses the layers.
    x, _, top = handle_outline(plan).T
    slope = np.minimum(abs(np.interp(places, x, np.gradient(top, x))), _STEEPEST_LOADED)
    used = utilization(derived.material(design), xx=along, zx=along * slope, zz=along * slope**2)
    return _AT_WAIST * float(used.max())


def socket_utilization(part: Part, design: Design, drag: Drag, plan: Plan) -> float:
    """The rod is loose: a screw takes the pull, and pressure at the bore's ends the moment."""
    handle, material = design.handle, derived.material(design)
    depth, bore = handle.socket_depth, handle.socket_diameter
    end = plan.bowl.outer_radius + handle.length
    mouth = max(shapely.get_parts(_section(part, end - depth / 20)), key=shapely.area)
    opening = shapely.difference(shapely.Polygon(mouth.exterior), mouth)
    wall = mouth.exterior.distance(opening) if opening.area else design.mesh_tolerance
    axis = opening.bounds[1] + bore / 2 if opening.area else mouth.centroid.y
    per_length = 6 * sum(map(abs, drag.moments(0, axis))) / depth**2
    bearing, shear = _RING_BEARING * per_length / bore, _RING_SHEAR * per_length / wall
    bending = _RING_BENDING * per_length * bore / wall**2
    at_mouth = utilization(material, zz=bearing, yz=shear, yy=bending)

    along = _pull_stress(_section(part, end - depth / 2), drag)
    if handle.hole_diameter:
        along += drag.total / (handle.hole_diameter * 2 * wall)
    return float(max(at_mouth, utilization(material, xx=_AT_HOLE * along)))


def handle_outline(plan: Plan) -> Floats:
    """Rows of x, half-width and height, which go on inside the bowl where no cut can show them."""
    (band,) = plan.blueprint.lofts[0].skins[0].bands
    along = np.linspace(band.knots[0], band.knots[-1], 200)
    rows = BSpline(band.knots, band.poles, band.degree)(along)
    # Around a section, a uniform cubic passes through these means of its poles.
    return np.asarray((np.roll(rows, 1, 1) + 4 * rows + np.roll(rows, -1, 1)).max(axis=1) / 6)


def _section(part: Part, x: float) -> BaseGeometry:
    """The cut at `x`, without any claw or stretch of the bowl that hangs over the handle."""
    pieces = shapely.get_parts(part.cut_at_x(x))
    lowest = shapely.bounds(pieces)[:, 1]
    return shapely.multipolygons(pieces[lowest < lowest.min() + 1e-3])


def _pull_stress(section: BaseGeometry, drag: Drag) -> float:
    """The peak stress along x in a section of the handle."""
    return peak_normal_stress(section, drag.total, drag.moments(*section.centroid.coords[0]))
