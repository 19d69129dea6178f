"""The safety factors of a built scoop, by finite elements."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from benchmarks.finite_elements.calculix import solve
from benchmarks.finite_elements.loading import load_case
from benchmarks.finite_elements.meshing import Size, mesh_step
from benchmarks.finite_elements.surface import Surface
from scoopcad.checks.criterion import utilization
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.solid.blueprint import Floats
from scoopcad.solid.plan import Plan

_HOT = 0.8  # of a region's peak: where the second mesh is refined
_GROWTH = 0.5  # of the elements' size, with the distance from there


@dataclass(frozen=True)
class Solution:
    surface: Surface
    stress: Floats
    nodes: int
    safety_factors: dict[str, float]
    hot_spots: dict[str, Floats]  # the worst first


def solve_scoop(step: Path, design: Design, plan: Plan, fineness: float = 1.0) -> Solution:
    """A first solve finds the hot spots, and a second resolves them."""
    bowl, handle = plan.bowl, design.handle
    in_bowl = min(1.4 * bowl.wall, bowl.radius / 8) / fineness
    in_neck = min(handle.neck_width, handle.neck_height) / 4 / fineness
    in_grip = min(handle.width, handle.height) / (3 if handle.style == "grip" else 8) / fineness
    reach = max(bowl.outer_radius, plan.pattern.region.bounds[2])

    def coarse(x: float, y: float, z: float) -> float:
        size = in_neck if x < bowl.outer_radius + handle.neck_length else in_grip
        return min(size, in_bowl + _GROWTH * max(x - reach, 0)) if x > reach else in_bowl

    first = _solve(step, lambda x, y, z: 1.7 * coarse(x, y, z), design, plan)
    hot = KDTree(np.concatenate(list(first.hot_spots.values())))
    finest = np.concatenate(
        [np.full(len(at), averaging_radius(design, name)) for name, at in first.hot_spots.items()]
    )

    def refined(x: float, y: float, z: float) -> float:
        distance, nearest = hot.query((x, y, z))
        return min(coarse(x, y, z), float(finest[nearest] + _GROWTH * distance) / fineness)

    return _solve(step, refined, design, plan)


def averaging_radius(design: Design, region: str) -> float:
    """Stress has no finite peak in a sharp inner corner, so it is averaged over the surface."""
    if region in ("root", "bowl"):
        return min(design.ball_diameter / 60, design.bowl.wall / 2)
    return 1.0 if region == "socket" else design.handle.neck_height / 10


def _solve(step: Path, size: Size, design: Design, plan: Plan) -> Solution:
    mesh = mesh_step(step, size)
    surface = Surface.of(mesh)
    stress = surface.shapes @ solve(mesh, *load_case(mesh.nodes, surface, design, plan))
    used = utilization(derived.material(design), *stress.T)
    safety_factors, hot_spots = {}, {}
    for name, within in _regions(surface.points, design, plan).items():
        places, means = surface.hot_spots(used, within, averaging_radius(design, name))
        order = np.argsort(-means)[: min(np.sum(means > _HOT * means.max()), 600)]
        safety_factors[name], hot_spots[name] = 1 / means.max(), places[order]
    return Solution(surface, stress, len(mesh.nodes), safety_factors, hot_spots)


def _regions(points: Floats, design: Design, plan: Plan) -> dict[str, NDArray[np.bool_]]:
    """They cover all of the part from the contact plane to the grip."""
    (x, _, z), bowl, handle = points.T, plan.bowl, design.handle
    neck_end = bowl.outer_radius + handle.neck_length
    above_rim = z > bowl.rim_z + 1e-6
    # The bowl leaves its foot, and roots leave the wall's upper half, at under 45°.
    reach = bowl.outer_radius + np.maximum(z - bowl.rim_z + bowl.outer_radius / 2, 0)
    flank = np.maximum(bowl.foot_radius + z + 0.1 * bowl.outer_radius, 0.85 * bowl.outer_radius)
    reach = np.minimum(reach, flank)
    in_handle = ~above_rim & ((x > reach) | ((x > neck_end) & (z < handle.height + 1)))
    regions = {
        "root": above_rim & (z <= plan.contact_z),
        "bowl": ~above_rim & ~in_handle,
        "neck": in_handle & (x <= neck_end),
        "socket": in_handle & (x > neck_end) & (handle.style == "socket"),
    }
    return {name: within for name, within in regions.items() if within.any()}
