"""Safety factors under the design load, by beam theory on the part's own sections."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from scoopcad.checks.beam import peak_normal_stress
from scoopcad.checks.check import Check, at_least
from scoopcad.checks.part import Part
from scoopcad.contact.pattern import Pattern
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.solid.plan import Plan

MEGAPASCAL = 1e6


def check_strength(part: Part, design: Design, pattern: Pattern, plan: Plan) -> list[Check]:
    limit, under = design.limits.safety_factor, f"under {derived.load(design):.4g} N"
    neck = neck_safety_factor(part, design, plan)
    mend = "Raise handle.neck_height and handle.height, or choose a stronger material."
    checks = [
        at_least("neck_safety_factor", neck, limit, "", f"The neck's safety factor {under}", mend)
    ]
    if design.bowl.rim == "claws":
        roots = root_safety_factor(part.cut_at_z, design, pattern, plan)
        mend = "Widen the claws, raise claw.rib and bowl.wall, or choose a stronger material."
        what = f"The claw roots' safety factor {under}"
        checks.insert(0, at_least("root_safety_factor", roots, limit, "", what, mend))
    return checks


def root_safety_factor(
    cut_at_z: Callable[[float], BaseGeometry], design: Design, pattern: Pattern, plan: Plan
) -> float:
    load_z, worst = (plan.contact_z + plan.top_z) / 2, 0.0
    for z in np.linspace(plan.bowl.rim_z + 0.01, plan.contact_z, 12):
        pieces = shapely.get_parts(cut_at_z(z))
        owners = [
            shapely.distance(pieces, claw.representative_point()).argmin()
            for claw in pattern.outlines
        ]
        shares = np.bincount(owners, shapely.area(pattern.outlines), len(pieces)) / pattern.area
        for piece, share in zip(pieces, shares, strict=True):
            moment = derived.load(design) * share * (load_z - z)
            worst = max(worst, peak_normal_stress(piece, 0, (moment, 0)))
    return derived.material(design).layer_strength / MEGAPASCAL / worst


def neck_safety_factor(part: Part, design: Design, plan: Plan) -> float:
    load_z, load, worst = (plan.contact_z + plan.top_z) / 2, derived.load(design), 0.0
    for x in plan.bowl.outer_radius + np.linspace(0.01, design.handle.neck_length, 10):
        cut = min(shapely.get_parts(part.cut_at_x(x)), key=lambda piece: piece.bounds[1])
        worst = max(worst, peak_normal_stress(cut, load, (0, load * (load_z - cut.centroid.y))))
    return derived.material(design).strength / MEGAPASCAL / worst
