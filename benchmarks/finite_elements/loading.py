"""The load case: the ice cream holds the claws back, and the hand or a rod pulls along +x."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.optimize import minimize

from benchmarks.finite_elements.surface import Surface
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.solid.blueprint import Bore, Floats
from scoopcad.solid.handle import handle_hollows
from scoopcad.solid.plan import Plan


def load_case(
    nodes: Floats, surface: Surface, design: Design, plan: Plan
) -> tuple[Floats, NDArray[np.bool_]]:
    """The forces on the nodes, and the directions in which they are held."""
    forces = _drag(surface, design, plan)
    held = np.zeros(nodes.shape, dtype=bool)
    if design.handle.style == "grip":
        # From the middle of the grip on, so that the clamp's edge does not disturb the neck.
        length = (design.handle.neck_length + design.handle.length) / 2
        held[nodes[:, 0] > plan.bowl.outer_radius + length] = True
    else:
        forces += _rod(surface, forces, design, plan)
        # The forces balance, so these six only stop the part from drifting.
        foot = np.flatnonzero(nodes[:, 2] < 1e-6)
        x, y, _ = nodes[foot].T
        held[foot[x.argmin()]] = held[foot[x.argmax()], 1:] = held[foot[y.argmax()], 2] = True
    return surface.shapes.T @ forces, held


def _drag(surface: Surface, design: Design, plan: Plan) -> Floats:
    """Each claw takes its share by area, as even pressure on what it shows to the ice cream."""
    z, pattern = surface.points[:, 2], plan.pattern
    weights = np.zeros(len(z))
    if design.bowl.rim == "plain":
        weights = surface.areas * (z > plan.top_z - 1e-6)
    else:
        buried = np.flatnonzero(z > plan.contact_z)
        spots = shapely.points(surface.points[buried, :2])
        owners = shapely.distance(spots[:, None], np.array(pattern.outlines)).argmin(axis=1)
        shown = surface.areas[buried] * np.maximum(surface.normals[buried, 0], 0)
        pressures = shapely.area(pattern.outlines) / np.bincount(owners, shown)
        weights[buried] = shown * pressures[owners]
    return np.outer(weights / weights.sum(), [-derived.load(design), 0, 0])


def _rod(surface: Surface, drag: Floats, design: Design, plan: Plan) -> Floats:
    """A stiff, loose rod: its screw takes the pull, and it bears on the bore with the moment."""
    bore, handle = handle_hollows(design.handle, plan.bowl)[0], design.handle
    assert isinstance(bore, Bore)
    arms = surface.points - ((bore.start + bore.end - 1) / 2, 0, bore.z)
    (x, y, z), normals = arms.T, surface.normals
    in_bore = (
        (abs(x) < handle.socket_depth / 2)
        & (abs(normals[:, 0]) < 1e-3)
        & (abs(y * normals[:, 1] + z * normals[:, 2] + bore.radius) < 0.03 * bore.radius)
    )
    if handle.hole_diameter:
        in_hole = (np.hypot(x, y) < 0.51 * handle.hole_diameter) & (abs(normals[:, 2]) < 0.05)
        pulled = surface.areas * in_hole * np.maximum(-normals[:, 0], 0)
    else:
        pulled = surface.areas * in_bore  # by glue
    forces = np.outer(pulled / pulled.sum(), -drag.sum(axis=0))

    # Pressure follows the rod's shift and tilt into the wall, and is never a pull.
    arms /= handle.socket_depth
    pushes = -normals[in_bore]
    modes = np.column_stack([pushes[:, 1:], np.cross(arms[in_bore], pushes)[:, 1:]])
    wanted = np.r_[0, 0, -np.cross(arms, drag + forces).sum(axis=0)[1:]]
    shares = surface.areas[in_bore] / surface.areas[in_bore].sum()

    def energy(motion: Floats) -> tuple[float, Floats]:
        sunk = np.maximum(modes @ motion, 0)
        return shares @ sunk**2 / 2 - wanted @ motion, (shares * sunk) @ modes - wanted

    motion = minimize(energy, wanted, jac=True, tol=1e-9).x
    forces[in_bore] += (shares * np.maximum(modes @ motion, 0))[:, None] * pushes
    return forces
