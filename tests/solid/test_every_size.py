"""Whole builds, judged by probes that share nothing with the product's own checks."""

import pytest

from benchmarks import second_opinion
from benchmarks.random_designs import random_request
from benchmarks.trials import judge
from scoopcad import pipeline
from scoopcad.contact.choice import choose_contact
from scoopcad.report import views
from scoopcad.request.resolve import resolve
from scoopcad.utils.progress import silent

pytestmark = pytest.mark.slow

# The extremes. `python -m benchmarks.sizes` builds every combination.
OTHERS = [("blades", 30, 2), ("compact", 150, 12), ("head", 500, 4), ("plain", 20, 0)]
CASES = [("classic", 20, 2), *(pytest.param(*case, marks=pytest.mark.long) for case in OTHERS)]


@pytest.mark.parametrize(("template", "diameter", "claws"), CASES)
def test_templates_build_across_sizes_and_claw_counts(template, diameter, claws):
    request = resolve({"template": template, "ball_diameter": diameter, "claws": claws or None})
    verdict = judge(request)
    assert verdict.outcome == "sound", verdict.detail
    assert verdict.claws == claws
    assert not {"overhang_area", "thinnest_wall", "cavity_volume"} & set(verdict.detail.split())


@pytest.mark.long
def test_a_toothed_steel_curl_is_sound_though_its_grip_stands_over_the_neck():
    flags = {"template": "curl", "material": "316l", "ball_diameter": 40, "edge.outline": "toothed"}
    verdict = judge(resolve(flags))
    assert (verdict.outcome, verdict.detail) == ("sound", "")


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.long) for n in (4, 8))])
def test_a_slice_of_the_random_designs_is_sound(seed):
    verdict = judge(random_request(seed)[1])
    assert verdict.outcome == "sound", verdict.detail


def test_the_probes_tell_another_part_from_the_one_asked_for(default_build):
    design = resolve({"claws": 4}).design
    stl = (default_build.folder / "scoop.stl").read_bytes()
    found = second_opinion.faults(stl, design, choose_contact(design).pattern, default_build.report)
    assert any("is empty" in fault for fault in found)
    assert any("a gap is filled" in fault for fault in found)


def test_a_mesh_too_coarse_for_its_section_is_refined_and_says_so():
    built, _, found = pipeline.build_part(
        resolve({"template": "plain", "mesh_tolerance": 0.6}), silent
    )
    report = built.report
    assert built.files["preview.png"] == views.preview(found.mesh)
    assert report.part.mesh_tolerance_mm < 0.6
    assert any("refined from 0.6" in warning for warning in report.warnings)
