"""Pieces and the carried volume, of boxes whose sizes are known. Cells are 1 mm."""

import numpy as np
import pytest

from scoopcad.simulation.pieces import at_boundary, find_pieces, touching
from scoopcad.simulation.raw_output import FinalPoints
from scoopcad.simulation.solver.distance import distance_field

SHELF_Z = 10  # the scoop is a level shelf, which ends at some x


def box(start, size, end, cohesion=1.0, shear=0.0):
    """Eight points in each cubic millimetre, from one corner's place to another."""
    inside = (np.indices(np.round(2 * np.array(size)).astype(int)).reshape(3, -1).T + 0.5) / 2
    moved = end + inside + shear * inside[:, 2:] * (1, 0, 0)
    return start + inside, moved, np.full(len(inside), cohesion)


def cubic_mm(*boxes, is_half=False, shelf_end=10):
    """The largest piece and the carried volume, with a block that stays under z = -4."""
    block = box((0, 0, -8), (30, 8, 4), (0, 0, -8))
    start, end, cohesion = map(np.concatenate, zip(block, *boxes, strict=True))
    is_touching = (abs(end[:, 2] - SHELF_Z) < 0.5) & (end[:, 0] < shelf_end)
    is_lifted, is_spilled = end[:, 2] - start[:, 2] > 5, end[:, 0] < -20
    points = FinalPoints(start, end, cohesion, is_lifted, is_touching, is_spilled)
    pieces = find_pieces(points, 1.0, is_half)
    return pieces.largest / 8, pieces.is_carried.sum() / 8


LARGE = box((0, 2, -4), (4, 4, 4), (0, 2, 10))
SLAB = box((0, 0, -4), (12, 8, 4), (0, 0, 10))  # it overhangs the shelf by 2 mm


@pytest.mark.parametrize(
    ("boxes", "expected"),
    [
        pytest.param([], (0, 0), id="nothing"),
        pytest.param([LARGE, box((4, 2, -4), (2, 2, 2), (4, 2, 10))], (72, 72), id="still joined"),
        pytest.param([LARGE, box((9, 2, -4), (2, 2, 2), (4, 2, 10))], (64, 72), id="only touching"),
        pytest.param([LARGE, box((4, 2, -4), (2, 2, 2), (7, 2, 10))], (64, 72), id="parted"),
        pytest.param(
            [
                LARGE,
                box((4, 2, -4), (1, 2, 2), (4, 2, 10), cohesion=0.0),
                box((5, 2, -4), (2, 2, 2), (5, 2, 10)),
            ],
            (64, 76),
            id="cracked through",
        ),
        pytest.param([box((0, 2, -4), (4, 4, 4), (-9, 2, 10), shear=3)], (64, 64), id="sheared"),
        pytest.param([LARGE, box((9, 2, -4), (2, 2, 2), (1, 2, 14), 0.0)], (64, 72), id="heaped"),
        pytest.param([LARGE, box((9, 2, -4), (2, 2, 2), (1, 2, 18))], (64, 64), id="in the air"),
        pytest.param([box((0, 2, -4), (4, 4, 4), (0, 2, 3))], (64, 0), id="under the scoop"),
    ],
)
def test_the_largest_piece_and_the_carried_volume(boxes, expected):
    assert cubic_mm(*boxes) == expected


def test_a_piece_counts_twice_only_if_it_is_still_joined_to_its_mirror_image():
    assert cubic_mm(box((0, 0, -4), (4, 4, 4), (0, 0, 10)), is_half=True)[0] == 128
    assert cubic_mm(box((0, 0, -4), (4, 4, 4), (0, 2, 10)), is_half=True)[0] == 64
    assert cubic_mm(box((0, 2, -4), (4, 4, 4), (0, 0, 10)), is_half=True)[0] == 64


def flap(is_torn):
    """A strip that is bent up from the block at x = 30, in a half circle that ends on the shelf."""
    start, _, cohesion = box((-22, 2, -4), (52, 4, 2), (0, 0, 0))
    along, radius = 30 - start[:, 0], 8 - (start[:, 2] + 4)
    angle = np.clip((along - 2) / 7, 0, np.pi)
    x = 30 - np.minimum(along, 2) - radius * np.sin(angle) + np.maximum(along - 2 - 7 * np.pi, 0)
    end = np.column_stack([x, start[:, 1], 4 - radius * np.cos(angle)])
    keep = ~(is_torn & (along > 2) & (along < 2 + 7 * np.pi))
    return start[keep], end[keep], cohesion[keep]


def test_a_flap_is_neither_a_piece_nor_carried_until_it_is_torn_off():
    assert cubic_mm(flap(is_torn=False), shelf_end=100) == (0, 0)
    assert cubic_mm(flap(is_torn=True), shelf_end=100) == (28 * 4 * 2,) * 2


def test_a_slab_on_the_scoop_is_carried_though_its_edge_touches_a_heap_on_the_block():
    heap = box((20, 0, -4), (2, 8, 14), (11, 0, -4), cohesion=0.0)
    assert cubic_mm(SLAB, heap)[1] == cubic_mm(SLAB)[1] == 12 * 8 * 4


def test_a_pillar_on_the_block_is_not_carried_though_its_edge_touches_the_scoop():
    pillar = box((0, 0, -30), (4, 8, 15), (9.5, 0, -4))
    assert cubic_mm(pillar) == (4 * 8 * 15, 0)


def test_a_piece_that_stands_on_the_boundary_is_not_carried_though_it_leans_on_the_scoop():
    short, long = (box((-40, 2, -4), (size, 4, 2), (2 - size, 2, 10)) for size in (20, 23))
    assert cubic_mm(short) == (20 * 4 * 2,) * 2
    assert cubic_mm(long) == (23 * 4 * 2, 0)


def test_a_point_is_at_the_boundary_within_the_reach_of_a_clamped_node():
    is_free = np.indices((8, 8, 8))[2] > 2
    places = np.array([(4, 4, 2.0), (4, 4, 3.4), (4, 4, 3.6), (0.6, 4, 5)], np.float32)
    assert at_boundary(is_free, places).tolist() == [True, True, False, False]


def test_points_touch_a_scoop_where_it_ends(cup):
    field = distance_field(cup.in_use[cup.mesh.triangles] / 5)
    pose = np.diag([1.0, -1, -1, 1])  # the bowl faces up, and its inside is 6 cells from the centre
    pose[:3, 3] = 20, 20, 20
    places = np.array([(20, 20, 20 - depth) for depth in (-5.7, 0, 5.0, 5.7, 50)], np.float32)
    assert touching(field, pose, places).tolist() == [False, False, False, True, False]
