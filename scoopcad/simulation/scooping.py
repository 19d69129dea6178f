"""Running one simulated stroke, from pressing in to lifting out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from optimizer.utils.arrays import Floats, Singles
from scoopcad.design.strokes import ChosenStroke, choose_stroke
from scoopcad.errors import ScoopError
from scoopcad.simulation.contact_loads import ContactLoad, ContactRecorder
from scoopcad.simulation.drag_path import usual_depth
from scoopcad.simulation.grip_loads import moment_at_grip
from scoopcad.simulation.ice_cream import IceCream
from scoopcad.simulation.motion import MOVE
from scoopcad.simulation.pieces import at_boundary, touching
from scoopcad.simulation.postprocess import assess
from scoopcad.simulation.raw_output import AnimationFrame, FinalPoints, LoadHistory
from scoopcad.simulation.report_fields import SimulationFigures
from scoopcad.simulation.run_sizing import SimulationPlan, plan_simulation
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.simulation.settling import settling_rows
from scoopcad.simulation.sleep import SleepControl
from scoopcad.simulation.solver import layout
from scoopcad.simulation.solver.body import Body, BodySetup, Energies, lattice
from scoopcad.simulation.solver.contact import FIELD_BAND, Collider, DistanceField
from scoopcad.simulation.solver.distance import distance_field
from scoopcad.simulation.solver.warm_up import warm_up

Progress = Callable[[int, int], None]

FRAMES = 36  # about so many, and more while pieces settle
STEADY_TRAVEL = 0.8  # ball diameters, in which the ribbon climbs the bowl and its force levels off
CLEAR_HEIGHT = 0.1  # ball diameters between the surface and a scoop that has finished its cut
LIFTED_HEIGHT = 0.3  # ball diameters above where a point began
# Shares of the hand's work. Smoothing loses a little, but only an instability makes energy.
BALANCE_TOLERANCE = 0.1
MOST_ENERGY_GAINED = 0.1
MOST_CONTACT_NOISE = 0.2
MUCH_LEFT_BEHIND = 0.3  # of the bowl's volume


@dataclass(frozen=True)
class Simulation:
    figures: SimulationFigures
    warnings: tuple[str, ...]
    plan: SimulationPlan
    history: LoadHistory
    frames: tuple[AnimationFrame, ...]
    points: FinalPoints
    energies: Energies  # what became of the hand's work, in shares of it
    contact_loads: list[ContactLoad]


def simulate_scoop(
    part: ScoopPart,
    material: IceCream,
    stroke: ChosenStroke,
    cell_mm: float | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Plan and run. `progress(done, total)` is called often, and may raise to stop the run."""
    return run_simulation(plan_simulation(part, material, stroke, cell_mm), progress)


def run_simulation(
    plan: SimulationPlan, progress: Progress | None = None, threads: int | None = None
) -> Simulation:
    """By default there is one thread a core, or as many as `NUMBA_NUM_THREADS` says."""
    report = progress or (lambda done, total: None)
    warm_up(lambda: report(0, plan.remaps))
    phases, poses, paths = _schedule(plan)
    colliders, motions = zip(*_colliders(plan, poses), strict=True)
    block, setup = plan.block, _setup(plan, colliders)
    start = _in_millimetres(plan, setup.positions)
    is_ball = _in_ball(plan, start, poses)
    sleep = SleepControl(plan, setup)
    frame_gap = max(plan.remaps // FRAMES, 1)
    loads, frames = np.zeros((plan.remaps, 7)), []
    contact, loaded_rows = ContactRecorder(plan), _loaded_rows(plan, poses)

    with Body(setup, threads) as body:
        body.advance(*([motion[0]] * 2 for motion in motions))
        at_rest, positions = body.energies, partial(body.read, layout.POSITION, 3)

        def add_frame(row: int) -> None:
            state = positions(), body.read(layout.COHESION)[:, 0], is_ball
            frames.append(AnimationFrame.of(row, poses[row + 1], plan, *state))

        for row in range(plan.remaps):
            sleep.update(body, row, motions[0][row])
            hand, *_ = body.advance(*(motion[row : row + 2] for motion in motions))
            loads[row, 6] = hand.work
            if row < loaded_rows:
                loads[row, :6] = *hand.force, *hand.moment
                contact.add(motions[0][row + 1], *body.contact_forces(0))
            if row % frame_gap == 0:
                add_frame(row)
            report(row + 1, plan.remaps)
        for row in settling_rows(plan, positions, motions[0][-1]):
            sleep.update(body, row, motions[0][-1])
            body.advance(*([motion[-1]] * 2 for motion in motions))
            if row % (3 * frame_gap) == 0:
                add_frame(plan.remaps - 1)
            report(plan.remaps, plan.remaps)
        add_frame(plan.remaps - 1)
        end = _in_millimetres(plan, positions())
        is_touching = touching(colliders[0].field, motions[0][-1], positions())
        is_spilled = at_boundary(setup.is_free, positions())
        cohesion = body.read(layout.COHESION)[:, 0]
        spent = Energies(*np.subtract(body.energies, at_rest).tolist())

    # A scoop that barely touches does less work than it takes to lift a cell by the ball's height.
    work = max(loads[:, 6].sum(), plan.part.ball_diameter / block.cell)
    # What smoothing takes counts as missed, and so does what the contact springs add.
    explained = sum(spent) - spent.smoothing - min(spent.springs, 0)
    remainder = float((loads[:, 6].sum() - explained) / work)
    is_lifted = end[:, 2] - start[:, 2] > LIFTED_HEIGHT * plan.part.ball_diameter
    history, points = (
        _history(plan, phases, poses, paths, loads),
        FinalPoints(start, end, cohesion, is_lifted, is_touching, is_spilled),
    )
    figures = assess(plan, history, points, remainder)
    shares = Energies(*(float(energy / work) for energy in spent))
    warnings = (*plan.warnings, *_balance_warnings(remainder, shares), *_dropped_warnings(figures))
    return Simulation(
        figures, warnings, plan, history, tuple(frames), points, shares, contact.loads
    )


def steady_cut(
    part: ScoopPart,
    material: IceCream,
    cut_depth: float | None = None,
    cell_mm: float | None = None,
    threads: int | None = None,
) -> LoadHistory:
    """The loads in the second half of a short drag's level part, on an open block.

    It is for searches, and has no exit, lift, pictures or volumes.
    """
    given = {"travel": STEADY_TRAVEL * part.ball_diameter}
    given |= {"cut_depth": cut_depth or usual_depth(part)}
    plan = plan_simulation(
        part, material, choose_stroke("drag", part.ball_diameter, **given), cell_mm
    )
    warm_up(lambda: None)
    phases, poses, paths = _schedule(plan)
    level = round(given["travel"] / (plan.cells_per_remap * plan.block.cell))
    first, last = phases.index(MOVE) + level // 2, phases.index(MOVE) + level
    ((collider, motion),) = _colliders(plan, poses[: last + 1])
    setup, loads = _setup(plan, [collider]), np.zeros((last, 7))
    sleep = SleepControl(plan, setup)
    with Body(setup, threads) as body:
        for row in range(last):
            sleep.update(body, row, motion[row])
            (hand,) = body.advance(motion[row : row + 2])
            loads[row] = *hand.force, *hand.moment, hand.work
    rows = slice(first, last + 1)
    return _history(plan, phases[rows], poses[rows], paths[rows], loads[first:])


def _colliders(plan: SimulationPlan, poses: list[Floats]) -> list[tuple[Collider, list[Floats]]]:
    """Each collider and its poses between the remaps, in cells. The scoop comes first."""
    part, cell = plan.part, plan.block.cell
    corners = part.in_use[part.mesh.triangles] / cell
    if plan.block.is_half:  # nothing is sampled far behind the mirror plane
        corners = corners[corners[:, :, 1].max(axis=1) > -FIELD_BAND - 1]
    field = distance_field(corners, part.simulated_reach / cell)
    colliders = [(Collider(field, plan.material.friction), list(map(plan.block.to_grid, poses)))]
    if (wall := plan.block.wall_distances()) is not None:
        field = DistanceField(wall, (0.0, 0.0, 0.0), 1.0)
        colliders.append((Collider(field, plan.material.friction), [np.eye(4)] * len(poses)))
    return colliders


def _loaded_rows(plan: SimulationPlan, poses: list[Floats]) -> int:
    """A drag's loads end once it is clear: the fast hand then only bounces the loose ribbon."""
    if not plan.motion.path.entering:
        return plan.remaps
    points = plan.part.surface.points[::20]
    heights = np.array([(points @ pose[2, :3]).min() + pose[2, 3] for pose in poses])
    return int(np.flatnonzero(heights < CLEAR_HEIGHT * plan.part.ball_diameter)[-1])


def _in_ball(plan: SimulationPlan, start: Singles, poses: list[Floats]) -> NDArray[np.bool_]:
    """The points of the half ball, or those that the ball passes through in a drag."""
    centres = np.array(poses[::4])[:, :3, 3] if plan.motion.path.entering else np.zeros((1, 3))
    distances, _ = KDTree(centres).query(start, distance_upper_bound=plan.part.ball_diameter / 2)
    return np.asarray(np.isfinite(distances))


def _setup(plan: SimulationPlan, colliders: Sequence[Collider]) -> BodySetup:
    block = plan.block
    is_filled, is_free = block.masks()
    positions = lattice(is_filled)
    depths = -block.first_node[2] / block.cell - positions[:, 2].astype(np.float64)
    # Hydrostatic pressure, so that the block starts at rest under its own weight.
    pressures = plan.gravity * depths
    return BodySetup(positions, is_free, plan.model, colliders, plan.gravity, pressures=pressures)


def _schedule(plan: SimulationPlan) -> tuple[list[int], list[Floats], Floats]:
    """The phase, the pose and the length of the path, at the start and after each remap."""
    stride = plan.cells_per_remap * plan.block.cell
    phases, poses, paths = zip(
        *(plan.motion.at(row, stride) for row in range(plan.remaps + 1)), strict=True
    )
    return list(phases), list(poses), np.array(paths)


def _in_millimetres(plan: SimulationPlan, positions: Singles) -> Singles:
    return (positions * plan.block.cell + plan.block.first_node).astype(np.float32)


def _history(
    plan: SimulationPlan, phases: list[int], poses: list[Floats], paths: Floats, loads: Floats
) -> LoadHistory:
    cell = plan.block.cell
    if plan.block.is_half:
        # The other half doubles what is symmetric, and cancels the rest.
        loads = loads * (2, 0, 2, 0, 2, 0, 2)
    force, moment, work = loads[:, :3] * cell**2, loads[:, 3:6] * cell**3, loads[:, 6] * cell**3
    ends = np.array(poses[1:])
    at_grip = moment_at_grip(plan.part, ends, force, moment)
    return LoadHistory(
        np.array(phases[:-1]), paths[1:], force, moment, np.cumsum(work), ends, at_grip
    )


def _dropped_warnings(figures: SimulationFigures) -> tuple[str, ...]:
    if figures.lifted_share - figures.carried_share < MUCH_LEFT_BEHIND:
        return ()
    return (
        "Much of what is lifted does not stay with the scoop. Where a loose piece lands is chance, "
        "so the volume lifted may change greatly with the cell: compare scoops by the volume "
        "carried. If a piece still touches the block, a longer stroke may free it.",
    )


def _balance_warnings(remainder: float, shares: Energies) -> tuple[str, ...]:
    # Crumbs that rattle on a round rim gain a little at each remap, which is noise and stays small.
    if remainder - max(min(shares.springs, 0), -MOST_CONTACT_NOISE) < -MOST_ENERGY_GAINED:
        raise ScoopError(
            f"the simulation was unstable: it made {-remainder:.0%} more energy than the hand put "
            "in, so it has no result; try another cell size, or a material that is less extreme"
        )
    if abs(remainder) <= BALANCE_TOLERANCE:
        return ()
    return (
        f"The energy balance misses {abs(remainder):.0%} of the hand's work, so the loads may be "
        "wrong by that much.",
    )
