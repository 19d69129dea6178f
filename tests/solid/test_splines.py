import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from scoopcad.solid.splines import Loop


def test_a_loop_is_scipys_periodic_spline_and_refining_keeps_it():
    generator = np.random.default_rng(0)
    rows = generator.normal(size=(4, 11, 3))
    loop = Loop(rows[0], np.cumsum(generator.uniform(0.1, 2, 12)))
    closed = np.concatenate([rows, rows[:, :1]], axis=1)
    theirs = make_interp_spline(loop.breaks, closed, bc_type="periodic", axis=1)
    assert loop.poles(rows) == pytest.approx(np.moveaxis(theirs.c[:11], 0, 1), abs=1e-9)
    finer = loop.refined()
    assert finer.sample(finer.points, 3) == pytest.approx(loop.sample(loop.points, 6), abs=1e-9)
