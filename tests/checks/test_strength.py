"""The safety factors of real parts."""

import math

import pytest
from shapely import Point

import scoopcad
from scoopcad import pipeline
from scoopcad.checks import strength
from scoopcad.checks.regions import is_mirrored
from scoopcad.checks.root_estimate import estimate_root_safety
from scoopcad.design import derived
from scoopcad.elasticity import peaks
from scoopcad.request.resolve import resolve
from tests.building import mesh_of, plan_of

# From `python -m benchmarks.strength classic curl head`. Solve again if the shape changes.
BY_CALCULIX = {
    "classic": {"root": 3.33, "bowl": 2.51, "neck": 3.88},
    "head": {"root": 3.44, "bowl": 2.59, "neck": 4.41, "socket": 2.74},
}
CURL_BY_CALCULIX = {"edge": 2.37, "bowl": 2.95, "neck": 3.40, "nut": 14.92}


def drawn(*shapes):
    return [[ring.coords[:-1] for ring in (one.exterior, *one.interiors)] for one in shapes]


def three_discs(radius):
    return drawn(*(Point(x, y).buffer(radius) for x, y in [(-30, 0), (15, 26), (15, -26)]))


def planned(flags):
    design = resolve(flags).design
    return design, plan_of(design)


def made(flags):
    design, plan = planned(flags)
    return mesh_of(design, plan), design, plan


def by_place(mesh, design, plan):
    checks = strength.check_strength(mesh, design, plan).checks
    return {check.name.removesuffix("_safety_factor"): check for check in checks}


@pytest.mark.parametrize("template", BY_CALCULIX)
def test_a_template_passes_and_agrees_with_calculix(template):
    checks = by_place(*made({"template": template}))
    assert all(check.passed for check in checks.values())
    found = {place: check.value for place, check in checks.items()}
    assert found == pytest.approx(BY_CALCULIX[template], rel=0.05)


def test_the_curl_is_between_a_fifth_under_and_5_per_cent_over_calculix(curl_build):
    ours = {check["name"]: check["value"] for check in curl_build.report["checks"]}
    ours["nut_safety_factor"] = curl_build.report["part"]["chip_load_n"]
    for place, reference in CURL_BY_CALCULIX.items():
        assert 0.8 < ours[f"{place}_safety_factor"] / reference < 1.05, place


@pytest.mark.parametrize(
    ("place", "flags"),
    [
        ("root", {"outlines": three_discs(2.5)}),
        ("bowl", {"template": "plain", "bowl.wall": 1.6}),
        ("neck", {"handle.neck_width": 12, "handle.neck_height": 10}),
        ("socket", {"template": "head", "handle.socket_depth": 18}),
    ],
)
@pytest.mark.slow
def test_a_part_made_to_break_in_one_place_fails_there(place, flags):
    checks = by_place(*made(flags))
    assert min(checks, key=lambda name: checks[name].value) == place
    assert not checks[place].passed


@pytest.mark.parametrize(
    ("discs", "expected"),
    [
        ([(-30, 0), (15, 26), (15, -26)], True),
        ([(-30, 0), (15, 26), (16, -26)], False),
        ([(-21, 21)], False),
    ],
)
def test_only_a_mirrored_part_is_read_on_one_side(discs, expected):
    _, plan = planned({"outlines": drawn(*(Point(centre).buffer(8) for centre in discs))})
    assert is_mirrored(plan) == expected


@pytest.mark.slow
def test_claws_too_close_for_the_grid_come_with_a_warning(monkeypatch):
    monkeypatch.setattr(peaks, "_MAX_REFINEMENT", 1)  # no grid clears this gap, so spare the time
    close = drawn(Point(-30, 9).buffer(8), Point(-30, -9).buffer(8))
    built = pipeline.build(resolve({"outlines": close}))
    assert any("only 2 mm apart" in warning for warning in built.report.warnings)


def test_the_estimate_for_a_slender_claw_on_a_bracket_is_a_round_cantilevers():
    design, plan = planned({"outlines": drawn(Point(-42, 0).buffer(1.5, 64))})
    arm = (plan.contact_z + plan.top_z) / 2 - plan.bowl.rim_z - plan.root_height
    bending, shear = 10 * arm / (math.pi * 1.5**3 / 4), 1.5 * 10 / (math.pi * 1.5**2)
    concentration = 1.5
    exact = 18 / (concentration * math.sqrt(bending**2 + 3 * shear**2))
    found = estimate_root_safety(plan, 10, derived.material(design))
    assert found == pytest.approx(exact, rel=0.01)


@pytest.mark.slow
@pytest.mark.long
def test_factors_follow_the_load_and_the_strengths():
    mesh, _, plan = made({"template": "head"})

    def factors(flags):
        changed = resolve({"template": "head", **flags}).design
        return [check.value for check in by_place(mesh, changed, plan).values()]

    halved = pytest.approx([value / 2 for value in factors({})], rel=0.005)  # of three digits
    assert factors({"load": 200}) == halved
    assert factors({"limits.layer_strength": "9MPa", "limits.strength": "23.5MPa"}) == halved


def factors_of(flags):
    return {region: check.value for region, check in by_place(*made(flags)).items()}


@pytest.mark.slow
@pytest.mark.long
def test_a_collar_agrees_with_calculix():
    found = factors_of({"outlines": drawn(Point(0, 0).buffer(36) - Point(0, 0).buffer(31))})
    # From `python -m benchmarks.strength collar`.
    assert found == pytest.approx({"root": 16.1, "bowl": 2.68, "neck": 3.88}, rel=0.05)


@pytest.mark.slow
@pytest.mark.long
def test_claws_on_long_brackets_agree_with_calculix_or_err_on_the_safe_side():
    claws = drawn(Point(80, 0).buffer(5), Point(9, 0).buffer(2))
    found = factors_of({"outlines": claws, "template": "head"})
    # From `python -m benchmarks.strength long-brackets`. docs/strength.md states the root's error.
    assert 0.45 < found.pop("root") / 0.617 < 1.05
    assert found == pytest.approx({"bowl": 0.563, "neck": 4.91, "socket": 4.53}, rel=0.05)


@pytest.mark.slow
def test_a_part_whose_solve_fails_is_delivered_with_checks_that_say_so(monkeypatch, tmp_path):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr(strength, "solve_stresses", fail)
    with pytest.warns(scoopcad.CheckWarning, match="finite elements failed: MemoryError"):
        report = scoopcad.build(template="plain", out=tmp_path).report
    failed = [check["name"] for check in report["checks"] if not check["passed"]]
    assert failed == ["bowl_safety_factor", "neck_safety_factor"]
    assert "Not known" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "scoop.stl").is_file()
