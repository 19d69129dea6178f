"""A run's load history, final points and animation frames, in mm, with the surface at z = 0."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from optimizer.utils.arrays import Floats, Singles
from scoopcad.simulation.run_sizing import SimulationPlan
from scoopcad.simulation.solver.body import POINTS_PER_CELL
from scoopcad.simulation.solver.voxelize import voxelize

_MOST_VOXELS_ACROSS = 80  # finer grids are thinned out, which keeps the frames small
_LONGEST_VIEW = 3.5  # ball diameters; along a longer block the frames follow the scoop


@dataclass(frozen=True)
class LoadHistory:
    """One row for each remap. The hand's force and moment are over the shear strength."""

    phase: NDArray[np.intp]  # an index into PHASES
    path_mm: Floats
    force_mm2: Floats
    moment_mm3: Floats  # about the ball's centre, which moves with the scoop
    work_mm3: Floats
    poses: Floats  # [row, 4, 4], at the end of each row
    grip_moment_mm3: Floats  # about the middle of the grip, in the same axes as the others


@dataclass(frozen=True)
class FinalPoints:
    """Every simulated point. If the block is a half, the other side is their mirror image."""

    start: Singles
    end: Singles
    cohesion: Singles
    is_lifted: NDArray[np.bool_]
    is_touching: NDArray[np.bool_]  # the scoop
    is_spilled: NDArray[np.bool_]  # it lies on the clamped boundary, outside the block


@dataclass(frozen=True)
class AnimationFrame:
    """A moment of the run, for pictures. Of a long block it holds the part around the scoop."""

    row: int  # of the history
    pose: Floats
    # For each voxel, out of 255: how full it is, and how much of that is ball, and is broken.
    voxels: NDArray[np.uint8]
    voxel_mm: float
    corner: Floats  # the first voxel's centre
    # The points in a slice through the ball's centre: across, up, whether ball, and cohesion.
    cut: Singles

    @classmethod
    def of(
        cls,
        row: int,
        pose: Floats,
        plan: SimulationPlan,
        positions: Singles,
        cohesion: Singles,
        is_ball: NDArray[np.bool_],
    ) -> Self:
        """From `positions` in cells."""
        block, axis, shape = plan.block, plan.cut_axis, plan.block.shape
        centre = (pose[:3, 3] - block.first_node) / block.cell
        length = min(shape[0], _LONGEST_VIEW * plan.part.ball_diameter / block.cell)
        coarseness = max(max(length, *shape[1:]) / _MOST_VOXELS_ACROSS, 1.0)
        first = np.clip(centre[0] - length / 2, 0, shape[0] - length) // coarseness * coarseness
        across, along, up = (int(size / coarseness) + 2 for size in (length, *shape[1:]))
        if length < shape[0]:
            last = first + (across - 1.01) * coarseness
            seen = np.flatnonzero((positions[:, 0] > first) & (positions[:, 0] < last))
            positions, cohesion, is_ball = positions[seen], cohesion[seen], is_ball[seen]

        values = np.column_stack([np.ones_like(cohesion), is_ball, 1 - cohesion])
        in_voxels = (positions - np.array([first, 0, 0], np.float32)) / np.float32(coarseness)
        sums = voxelize(np.ascontiguousarray(in_voxels), values, (across, along, up))
        if block.is_half:
            sums[:, :2] = sums[:, :2].sum(axis=1, keepdims=True) / (2 - 1 / coarseness)
        sums[..., 1:] /= np.maximum(sums[..., :1], 1e-6)
        sums[..., 0] /= POINTS_PER_CELL * coarseness**3
        voxels = (255 * np.clip(sums, 0, 1) + 0.5).astype(np.uint8)

        near = np.flatnonzero(abs(positions[:, axis] - centre[axis] - 0.5) < 0.5)
        places = positions[near] * block.cell + block.first_node
        cut = np.column_stack([places[:, 1 - axis], places[:, 2], is_ball[near], cohesion[near]])
        corner = np.add(block.first_node, (first * block.cell, 0, 0))
        return cls(row, pose, voxels, coarseness * block.cell, corner, cut.astype(np.float32))
