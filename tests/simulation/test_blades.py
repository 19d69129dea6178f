"""The `blades` template as built, on cells so coarse that only the kind of result counts."""

import pytest

from scoopcad.design.strokes import choose_stroke
from scoopcad.geometry.mesh import Mesh
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.run_sizing import plan_simulation
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.simulation.scooping import run_simulation

pytestmark = pytest.mark.slow


def simulated(build, ice_cream):
    mesh = Mesh.welded((build.folder / "scoop.stl").read_bytes())
    part = ScoopPart(mesh, 60, build.report["rim_z_mm"], build.report["contact_plane_z_mm"])
    chosen = choose_stroke("pry", 60, turn=110)
    return run_simulation(plan_simulation(part, ICE_CREAMS[ice_cream], chosen, 5.0)).figures


@pytest.mark.long
def test_a_full_pry_carries_one_piece_of_soft_ice_cream(blades_build):
    figures = simulated(blades_build, "soft")
    assert 1 < figures.carried_share < 2  # between the half ball and the whole
    assert figures.largest_piece_ml == pytest.approx(figures.lifted_volume_ml, rel=0.05)


@pytest.mark.long
def test_a_full_pry_breaks_much_of_hard_ice_cream(blades_build):
    figures = simulated(blades_build, "hard")
    assert 1 < figures.carried_share < 2
    assert 0 < figures.largest_piece_ml < figures.lifted_volume_ml / 2
