"""What a failed check advises is possible, and helps."""

import re
from dataclasses import replace

import pytest

import scoopcad
from scoopcad.checks.part import Part
from scoopcad.checks.printability import check_bed
from scoopcad.checks.strength import spot_check
from scoopcad.checks.stresses import WeakSpot
from scoopcad.design.loads import Loads
from scoopcad.request.resolve import resolve

SMALL_BED = {"template": "blades", "bed": "180x180x180"}


@pytest.fixture(scope="module")
def blades(blades_build):
    return Part.read((blades_build.folder / "scoop.stl").read_bytes())


def test_a_handle_that_is_too_long_for_the_bed_is_offered_a_shorter_one(blades):
    message = check_bed(blades, resolve(SMALL_BED).design).message
    length = int(re.search(r"--set handle.length=(\d+)mm", message)[1])
    assert 179 < blades.size[0] - (137 - length) <= 180
    assert resolve(SMALL_BED | {"handle.length": length}).design.handle.length == length
    assert "template" not in message


@pytest.mark.parametrize("bed", ["120x120x120", "300x60x300", "180x180x70"])
def test_no_handle_is_offered_where_none_would_do(blades, bed):
    check = check_bed(blades, resolve(SMALL_BED | {"bed": bed}).design)
    assert not check.passed
    assert "handle.length" not in check.message


@pytest.mark.parametrize("case", ["pull", "press", "pry"])
@pytest.mark.parametrize("factor", [1e-9, 3e-5, 0.5, 1.99])
def test_a_load_that_is_offered_is_in_range_and_is_withstood(case, factor):
    design = resolve({"press": 1e7}).design
    message = spot_check(WeakSpot("bowl", factor, (0, 0, 0), case), design).message
    offered = dict(re.findall(r"--(load|press|pry) (\S+)\.", message))
    assert offered or (case == "pull" and factor < 1e-4)
    if offered:
        lower = replace(design, **{key: resolve(offered).design.value(key) for key in offered})
        before, after = (Loads.of(60, one.load, one.press, one.pry) for one in (design, lower))
        assert 2 <= factor * getattr(before, case) / getattr(after, case) < 2.05


@pytest.mark.slow
@pytest.mark.long
def test_a_fit_that_fails_does_not_ask_for_a_fit():
    with pytest.warns(scoopcad.CheckWarning) as caught:
        scoopcad.build(template="plain", ball_diameter=30, material="316l", load=1e5, fit=True)
    messages = " ".join(str(warning.message) for warning in caught)
    assert "Resizing alone does not fix it" in messages
    assert not re.search("--fit|claws|print in", messages)
