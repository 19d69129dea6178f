"""The kitchen probe's stored bearing factors, against a coarse simulation and against theory."""

import math

import pytest

from benchmarks.simulation.probe import bearing_factors, without_cells
from scoopcad.design.probe import BEARING_FACTORS
from scoopcad.simulation.ice_cream import ICE_CREAMS


@pytest.mark.slow
@pytest.mark.parametrize("name", ICE_CREAMS)
@pytest.mark.long
def test_coarse_cells_extrapolate_to_the_stored_factor(name):
    factors = [bearing_factors(ICE_CREAMS[name], cells)[1] for cells in (6, 9)]
    assert without_cells((6, 9), factors) == pytest.approx(BEARING_FACTORS[name][1], rel=0.1)


@pytest.mark.parametrize("name", ICE_CREAMS)
def test_the_range_holds_the_deep_bearing_factor_of_soil_mechanics(name):
    low, best, high = BEARING_FACTORS[name]
    assert 2 + math.pi < low < best < high
    assert low < 9 < high
