"""From a run's raw output to its volumes, peak loads, work and verdict."""

import numpy as np

from optimizer.utils.arrays import Floats
from scoopcad.simulation.ice_cream import MILLIMETRE
from scoopcad.simulation.motion import PHASES
from scoopcad.simulation.pieces import find_pieces
from scoopcad.simulation.raw_output import FinalPoints, LoadHistory
from scoopcad.simulation.report_fields import PeakLoad, SimulationFigures, SimulationSettings
from scoopcad.simulation.run_sizing import SimulationPlan
from scoopcad.simulation.scoop_part import CUBIC_MM_PER_ML
from scoopcad.simulation.solver.body import POINTS_PER_CELL

NEGLIGIBLE = 0.1  # the verdict leaves out volumes under this share of the bowl
LEAST_PIECE_ML = 1.0  # and calls smaller pieces crumbs
# Peaks are of the mean over this many cells of the path, as single points make the load noisy.
SMOOTHING_CELLS = 1.0


def assess(
    plan: SimulationPlan, history: LoadHistory, points: FinalPoints, remainder: float
) -> SimulationFigures:
    block, strength = plan.block, plan.material.shear_strength_pa
    point_ml = block.cell**3 / POINTS_PER_CELL / CUBIC_MM_PER_ML
    sides = 2 if block.is_half else 1
    lifted = sides * point_ml * int(points.is_lifted.sum())
    pieces = find_pieces(points, block.cell, block.is_half)
    carried, piece = sides * point_ml * int(pieces.is_carried.sum()), point_ml * pieces.largest
    work = float(history.work_mm3[-1]) / (lifted * CUBIC_MM_PER_ML) if lifted else None
    joules = work * strength * CUBIC_MM_PER_ML * MILLIMETRE**3 if work and strength else None
    press, move, lift = (_peak(plan, history, phase) for phase in range(len(PHASES)))
    (travel, unit), size = plan.stroke.travel, (block.cell, len(points.start), plan.steps)
    depth, tub = plan.stroke.values.get("cut_depth"), plan.stroke.tub
    in_tub = (str(tub.size), tub.fill) if tub else (None, None)
    return SimulationFigures(
        _verdict(plan, lifted, carried, piece),
        lifted / plan.part.bowl_ml,
        carried / plan.part.bowl_ml,
        lifted,
        piece,
        press,
        move,
        lift,
        work,
        joules,
        remainder,
        SimulationSettings(plan.stroke.name, travel, unit, *size, plan.material, depth, *in_tub),
        portion_ml=plan.passes * carried,
        passes=plan.passes,
    )


def smoothed(plan: SimulationPlan, values: Floats) -> Floats:
    """Columns of the history, each averaged over the time in which the scoop crosses a cell."""
    width = min(max(round(SMOOTHING_CELLS / plan.cells_per_remap), 1), len(values))
    window = np.full(width, 1 / width)
    return np.column_stack([np.convolve(column, window, "same") for column in values.T])


def _peak(plan: SimulationPlan, history: LoadHistory, phase: int) -> PeakLoad:
    force, moment = (
        float(np.linalg.norm(smoothed(plan, load)[history.phase == phase], axis=1).max(initial=0))
        for load in (history.force_mm2, history.moment_mm3)
    )
    strength = plan.material.shear_strength_pa
    if strength is None:
        return PeakLoad(force, moment, None, None)
    return PeakLoad(
        force, moment, force * strength * MILLIMETRE**2, moment * strength * MILLIMETRE**3
    )


def _verdict(plan: SimulationPlan, lifted: float, carried: float, piece: float) -> str:
    """The volumes are those of one pass."""
    bowl, material, passes = plan.part.bowl_ml, plan.material, plan.passes
    portion = f"Carries {carried:.0f} mL"
    if passes > 1:
        whole = f"{passes * carried:.0f} mL in {passes} passes"
        portion += f" in the one simulated pass, so about {whole}"
    sentences = [portion, f"A level portion is {bowl:.0f} mL"]
    if lifted - carried > NEGLIGIBLE * bowl:
        left = f"Another {lifted - carried:.0f} mL rises"
        sentences.append(f"{left}, but falls off or stays joined to the rest")
    if carried > NEGLIGIBLE * bowl:
        is_crumbs = piece < LEAST_PIECE_ML
        sentences.append(
            "It is all crumbs" if is_crumbs else f"The largest piece is {piece:.0f} mL"
        )
    deep = f", {depth:.0f} mm deep," if (depth := plan.stroke.values.get("cut_depth")) else ""
    run = f"This is a simulated {plan.stroke.name}{deep} in {material.name} ice cream"
    place = f"in {plan.stroke.tub}" if plan.stroke.tub else "on an open block"
    return ". ".join([*sentences, f"{run}, with {material.basis} properties, {place}."])
