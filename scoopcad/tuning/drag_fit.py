"""Whether a part can make a drag that cuts the portion. This takes no simulation."""

import math
from dataclasses import replace

from scoopcad.checks.check import Check, at_least, exactly
from scoopcad.design.parameters import Design
from scoopcad.design.strokes import DEEPEST_CUT
from scoopcad.design.tubs import NO_TUB
from scoopcad.request.simulation_setup import ice_cream_of, stroke_of
from scoopcad.simulation.drag_path import ALLOWANCE
from scoopcad.simulation.motion import Motion
from scoopcad.simulation.run_sizing import SimulationPlan, handle_warnings, plan_simulation
from scoopcad.simulation.scoop_part import ScoopPart

HALF_EMPTY = 50.0  # per cent
_ROUNDING = 0.995
_DEEPENINGS = 4
_DEPTH_POWER = 1.5  # a groove's section grows as this power of its depth


def plan_drag(design: Design, part: ScoopPart, ice_cream: str) -> SimulationPlan:
    """Raises `InputError` if the drag does not fit in the tub."""
    material = ice_cream_of(replace(design, ice_cream=ice_cream))
    return plan_simulation(part, material, stroke_of(design), design.cell)


def plan_deep_enough(
    design: Design, part: ScoopPart, ice_cream: str
) -> tuple[Design, SimulationPlan]:
    """With a deeper cut than the design's, if that would not sweep the portion in this tub."""
    plan = plan_drag(design, part, ice_cream)
    for _ in range(_DEEPENINGS):
        if (swept := _check_swept(part, plan.motion)).passed or not design.cut_depth:
            break
        depth = design.cut_depth * (swept.limit / swept.value) ** (1 / _DEPTH_POWER)
        depth = min(math.ceil(10 * depth) / 10, DEEPEST_CUT * design.ball_diameter)
        design = replace(design, cut_depth=depth)
        plan = plan_drag(design, part, ice_cream)
    return design, plan


def in_half_empty_tub(design: Design) -> Design | None:
    """The scoop must serve as its tub empties, unless the user has fixed the level."""
    if design.tub == NO_TUB or design.tub_fill is not None:
        return None
    return replace(design, tub_fill=HALF_EMPTY, cut_depth=None, travel=None)


def check_drag(design: Design, plan: SimulationPlan) -> list[Check]:
    part, what = plan.part, "The number of times that the handle enters the ice cream"
    checks = [
        _check_swept(part, plan.motion),
        exactly("handle_clear", len(handle_warnings(plan)), 0, what, ""),
    ]
    if later := in_half_empty_tub(design):
        checks.append(_check_swept(part, Motion.of(part, stroke_of(later))))
    return checks


def _check_swept(part: ScoopPart, motion: Motion) -> Check:
    swept = motion.path.passes * (motion.path.swept_ml or 0.0)
    place = f"in {motion.tub.filled}" if motion.tub else "on an open block"
    least, what = _ROUNDING * ALLOWANCE * part.bowl_ml, f"The volume that the drag sweeps {place}"
    return at_least("swept_volume", swept, least, "mL", what, "")
