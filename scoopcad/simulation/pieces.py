"""The pieces that the ice cream ends in, and which of them the scoop carries."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import cg

from optimizer.utils.arrays import Floats, Singles
from scoopcad.simulation.raw_output import FinalPoints
from scoopcad.simulation.solver.body import cells_of
from scoopcad.simulation.solver.contact import DistanceField

Mask = NDArray[np.bool_]
Numbers = NDArray[np.intp]

BROKEN = 0.05  # a point with less of its cohesion is a crumb, and joins nothing
LEAST_BONDS = 3  # a point with fewer is part of a thread, which is finer than the grid resolves
# These are in cells.
BOND_REACH = 1.5  # points that are farther apart hardly share a node
IN_PLACE = 1.0  # a point that has moved less is part of the block
TOUCHING = 0.75  # from the scoop's surface to a point, whose own radius is a third of this

# Half of a point's 18 nearest neighbours. Plastic shear parts some of them, but never all.
_NEIGHBOURS = [step for step in product((-1, 0, 1), repeat=3) if step > (0, 0, 0) and 0 in step]
_LEAK = 1e-6  # ties every cell weakly to the block, so that one in the air has a potential of 0


class Pieces(NamedTuple):
    largest: int  # the lifted points of the largest free piece, with its mirror image if joined
    is_carried: Mask


def find_pieces(points: FinalPoints, cell: float, is_half: bool) -> Pieces:
    """A piece is free unless bonded to the block, and carried if the scoop bears most of it."""
    start, end = points.start / cell, points.end / cell
    in_place = np.linalg.norm(end - start, axis=1) < IN_PLACE
    is_whole = points.cohesion > BROKEN
    labels = _bonded_groups(start, end, is_whole, in_place)
    is_free = np.bincount(labels, in_place)[labels] == 0

    sizes = np.bincount(labels, is_free & is_whole & points.is_lifted)
    if is_half:
        at_mirror = is_whole & (start[:, 1] < 0.5) & (end[:, 1] < BOND_REACH / 2)
        sizes[np.unique(labels[at_mirror])] *= 2
    # A piece that stands on the boundary may lean on the scoop, but would fall without it.
    is_loose = is_free & (np.bincount(labels, points.is_spilled)[labels] == 0)
    borne = np.bincount(labels, _borne_shares(end, is_loose, points.is_touching))
    is_carried = (borne > np.bincount(labels) / 2)[labels] & points.is_lifted
    return Pieces(int(sizes.max()), is_carried)


def touching(field: DistanceField, pose: Floats, positions: Singles) -> Mask:
    """Which points touch a collider. The pose and the positions are in cells."""
    samples = ((positions - pose[:3, 3]) @ pose[:3, :3] - field.origin) / field.spacing
    gaps = ndimage.map_coordinates(field.distances, samples.T, order=1, cval=2 * TOUCHING)
    return np.asarray(gaps < TOUCHING)


def at_boundary(is_free: Mask, positions: Singles) -> Mask:
    """Which points share a node with the clamped boundary. They are in cells."""
    is_near = ndimage.binary_dilation(~is_free, np.ones((3, 3, 3)))
    return np.asarray(is_near[*cells_of(positions)])


def _bonded_groups(start: Singles, end: Singles, is_whole: Mask, in_place: Mask) -> Numbers:
    """Label the points. A bond joins whole ones that were neighbours at first, and still are."""
    sites = np.rint(2 * (start - start.min(axis=0))).astype(np.intp) + 1
    numbers = np.full(sites.max(axis=0) + 2, -1, np.int32)
    numbers[*sites[is_whole].T] = np.flatnonzero(is_whole)
    moved, bonds = np.flatnonzero(is_whole & ~in_place), []
    for step, sign in product(_NEIGHBOURS, (1, -1)):
        others = numbers[*(sites[moved] + sign * np.array(step)).T]
        is_bond = (others >= 0) & (in_place[others] | (sign > 0))  # each bond once
        is_bond &= np.linalg.norm(end[moved] - end[others], axis=1) < BOND_REACH
        bonds.append(np.array([moved[is_bond], others[is_bond]]))
    pairs = np.hstack(bonds)
    is_solid = in_place | (np.bincount(pairs.ravel(), minlength=len(start)) >= LEAST_BONDS)
    pairs = pairs[:, is_solid[pairs].all(axis=0)]
    graph = sparse.coo_array((np.ones(pairs.shape[1], np.bool_), tuple(pairs)), (len(start),) * 2)
    return np.asarray(connected_components(graph, directed=False)[1], np.intp)


def _borne_shares(end: Singles, is_free: Mask, is_touching: Mask) -> Floats:
    """For each free point, how much of its support comes from the scoop and not from the block.

    It is the potential in a conductor of the free material's shape, with the scoop at 1 and the
    block at 0. So it passes through heaps, and a small contact changes it only nearby.
    """
    shares = np.zeros(len(end))
    if not (is_free & is_touching).any():
        return shares
    index = cells_of(end - end.min(axis=0)) + 1
    shape = index.max(axis=1) + 2
    homes = np.ravel_multi_index(tuple(index), shape)
    fixed = np.bincount(homes[~is_free], minlength=shape.prod())
    cells, own, counts = np.unique(homes[is_free], return_inverse=True, return_counts=True)
    numbers = np.full(shape.prod(), -1, np.int32)
    numbers[cells] = np.arange(len(cells))

    to_scoop = np.bincount(own, is_touching[is_free])
    to_block, links = np.minimum(counts, fixed[cells]), sparse.csr_array((len(cells),) * 2)
    for stride, sign in product((shape[1] * shape[2], shape[2], 1), (1, -1)):
        to_block += np.minimum(counts, fixed[cells + sign * stride])
        others = numbers[cells + sign * stride]
        here = np.flatnonzero(others >= 0)
        weights = np.minimum(counts[here], counts[others[here]])
        links += sparse.csr_array((weights, (here, others[here])), links.shape)
    diagonal = links.sum(axis=1) + to_scoop + to_block + _LEAK
    laplacian = sparse.diags_array(diagonal) - links
    shares[is_free] = cg(laplacian, to_scoop, M=sparse.diags_array(1 / diagonal))[0][own]
    return shares
