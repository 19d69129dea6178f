import math

import pytest

import scoopcad
from scoopcad.checks.root_estimate import estimate_root_safety
from scoopcad.design import derived
from scoopcad.request.resolve import resolve
from tests.building import plan_of

SCOOPED = {"modulus": "5MPa", "surface_energy": "2J/m2"}


def test_a_soft_material_sets_the_width_at_which_ploughing_just_stops():
    report = scoopcad.optimize(claw_width="auto", shear_strength="20kPa", **SCOOPED).report
    width, wear = report["claw_width"], report["wear"]
    assert width["decided_by"] == "ploughing"
    assert 1 <= wear["plough_force_n"] / wear["detach_force_n"] < 1.03
    discs = 3 * math.pi / 4 * width["width_mm"] ** 2
    assert report["contact_area_mm2"] == pytest.approx(discs, rel=0.02)


def strictly_built(load):
    keys = {"claw_width": "auto", "shear_strength": "50MPa", "load": load, **SCOOPED}
    return scoopcad.build(strict=True, **keys).report


@pytest.mark.slow
def test_a_width_that_the_process_decided_just_meets_its_pin():
    report = strictly_built("1 N")
    (measured,) = (one for one in report["checks"] if one["name"] == "smallest_claw")
    assert report["claw_width"]["decided_by"] == "process"
    assert measured["limit"] <= measured["value"] < 1.15 * measured["limit"]


@pytest.mark.slow
@pytest.mark.long
def test_a_width_that_just_meets_the_beam_estimate_passes_the_finite_elements():
    width = strictly_built("100 N")["claw_width"]
    design = resolve({"claw_width": width["width_mm"]}).design
    plan = plan_of(design)
    assert width["decided_by"] == "strength"
    assert 2 <= estimate_root_safety(plan, 100, derived.material(design)) < 1.15 * 2


@pytest.mark.slow
def test_a_material_that_always_ploughs_is_refused():
    with pytest.raises(scoopcad.InputError, match=r"finds no width.*plough"):
        scoopcad.optimize(claw_width="auto", shear_strength="200Pa", **SCOOPED)


@pytest.mark.parametrize(("tensile", "ploughs"), [("300kPa", True), ("150kPa", False)])
@pytest.mark.slow
@pytest.mark.long
def test_ploughing_that_no_width_can_prevent_is_pointed_out(tensile, ploughs):
    report = scoopcad.optimize(
        claw_width="auto", shear_strength="20kPa", tensile_strength=tensile, **SCOOPED
    ).report
    assert (report["wear"]["first"] == "plough") == ploughs
    assert any("cannot keep these claws" in warning for warning in report["warnings"]) == ploughs
