"""The quick sizes of `benchmarks.simulation.exact`."""

import math

import pytest
from scipy.optimize import brentq, minimize_scalar

from benchmarks.simulation.cutting import hill_lee_tupper, merchant
from benchmarks.simulation.exact import CASES, pulled_bar

slow = pytest.mark.slow
long = [slow, pytest.mark.long]


@pytest.mark.parametrize(
    ("name", "coarse", "fine"),
    [
        pytest.param("strip", 8, 16, marks=slow),
        ("smooth-cylinder", 6, 12),
        pytest.param("rough-cylinder", 12, 24, marks=slow),
        pytest.param("smooth-punch", 8, 16, marks=slow),
        pytest.param("rough-punch", 12, 24, marks=long),
    ],
)
def test_a_plastic_load_converges_from_above_to_within_a_tenth(name, coarse, fine):
    solve, answer, _ = CASES[name]
    before, after = (solve(cells) / answer - 1 for cells in (coarse, fine))
    assert 0 < after < min(before, 0.1)


@slow
@pytest.mark.parametrize(
    ("name", "sizes", "bound"), [("disc", (4, 8), 0.03), ("bar", (8, 12), 0.1)]
)
@pytest.mark.long
def test_an_error_that_does_not_fall_with_the_cell_stays_bounded(name, sizes, bound):
    solve, answer, _ = CASES[name]
    assert [solve(cells) for cells in sizes] == pytest.approx([answer] * 2, rel=bound)


@slow
def test_the_vane_tends_to_its_torque():
    # It takes minutes to come within a tenth, so this extrapolates an error of the first order.
    solve, answer, _ = CASES["vane"]
    coarse, fine = solve(8), solve(16)
    assert answer < fine < coarse
    assert 2 * fine - coarse == pytest.approx(answer, rel=0.1)


@pytest.mark.parametrize("offset", [0.0, 0.5])
def test_a_crack_takes_its_energy_whether_it_starts_on_a_node_or_between_two(offset):
    assert pulled_bar(4, offset) == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize(
    ("name", "cells", "bound"),
    [
        ("cut-0", 5, 0.15),
        ("cut-60", 5, 0.15),
        ("wedge", 5, 0.1),
        pytest.param("beam-between-nodes", 18, 0.1, marks=long),
    ],
)
def test_cutting_and_splitting_are_near_their_answers_on_coarse_cells(name, cells, bound):
    solve, answer, _ = CASES[name]
    assert solve(cells) == pytest.approx(answer, rel=bound)


@pytest.mark.parametrize(("rake", "friction"), [(0, 0), (60, 0), (45, 0.2)])
def test_merchants_force_is_the_least_that_balances_any_shear_plane(rake, friction):
    lean = math.atan(friction) - math.radians(rake)  # of the tool's force, from its motion
    force = lambda plane: math.cos(lean) / (math.sin(plane) * math.cos(plane + lean))  # noqa: E731
    least = minimize_scalar(force, bounds=(0.1, 1.4)).fun
    assert merchant(rake, friction) == pytest.approx(least)


def test_the_wedges_fan_from_the_lips_volume_is_that_of_the_published_relation():
    angle = math.radians(30)
    fan = brentq(lambda f: math.cos(2 * angle - f) - math.cos(f) / (1 + math.sin(f)), 0, angle)
    flank = 1 / (math.cos(angle) - math.sin(angle - fan))
    assert hill_lee_tupper(30) == pytest.approx(4 * (1 + fan) * flank * math.sin(angle))
