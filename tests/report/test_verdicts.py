"""A verdict follows from all the figures of its run."""

import re
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from rich.console import Console

from scoopcad.design.probe_strength import ProbeFigures
from scoopcad.report.demands import overload_warnings
from scoopcad.report.model import Report
from scoopcad.report.page import render_page
from scoopcad.report.summary import summary
from scoopcad.report.verdicts import MODEL_CAVEAT, MODEL_HEADING, answers

SOME_RUN = {
    "lifted_share": 1.6,
    "lifted_volume_ml": 90.0,
    "largest_piece_ml": 48.0,
    "work_per_strength_and_volume": 3.0,
    "work_j_per_ml": None,
    "energy_remainder": 0.0,
    "settings": {
        "stroke": "pry",
        "travel": 90.0,
        "travel_unit": "deg",
        "cell_mm": 2.5,
        "points": 1,
        "steps": 1,
        "ice_cream": {
            "name": "hard",
            "modulus_over_strength": 100.0,
            "poisson": 0.3,
            "tensile_over_strength": 0.8,
            "surface_energy_over_strength_mm": 0.125,
            "friction": 0.1,
            "assumed": [],
        },
    },
}


@pytest.fixture(scope="module")
def built(blades_build):
    """Checked for a pull of 100 N, a press of 150 N and a pry of 3 N·m, with a factor of 2.2."""
    report = Report.of(blades_build.report)
    weakest = replace(report.part.weakest, safety_factor=2.2)
    return replace(report, part=replace(report.part, weakest=weakest))


def in_ice_cream(report, **forces):
    material = replace(report.wear.material, shear_strength_pa=2e5)
    report = replace(report, wear=replace(report.wear, material=material, **forces))
    return replace(report, warnings=overload_warnings(report, report.part))


def simulated(report, kpa, carried=1.5, **limits):
    limits = {"force": 11.3, "wrist": 20.0, "part": 15.0} | limits
    peak = dict.fromkeys(("force_per_strength_mm2", "moment_per_strength_mm3"), 1.0)
    peak |= {"force_n": None, "moment_n_m": None}
    run = SOME_RUN | {"carried_share": carried, "verdict": "It carries some."}
    run |= {"press": peak, "move": peak, "lift": peak, "limits_kpa": limits}
    run |= {"hardest_kpa": min(limits.values()), "limited_by": min(limits, key=limits.get)}
    spot = {"place": "tip", "position_mm": [0, 0, 0], "safety_factor_at_1_kpa": 2 * limits["part"]}
    ice_cream = run["settings"]["ice_cream"] | {"shear_strength_pa": kpa and 1e3 * kpa}
    run |= {"weakest": spot, "settings": run["settings"] | {"ice_cream": ice_cream}}
    return Report.of(report.plain() | {"simulation": run})


def said(report):
    return {answer.question: answer for answer in answers(report)}


def test_a_ploughing_force_far_over_the_checked_pull_does_not_hold_or_scoop(built):
    found = said(in_ice_cream(built, plough_force_n=2376.0))
    assert found["Will it hold?"].text.startswith(
        "Not safely. Pressed in and pulled, it takes a pull of 2376 N"
    )
    assert "may fall to 0.092" in found["Will it hold?"].text  # 2.2 × 100 N / 2376 N
    assert found["Will it scoop?"].is_warning
    assert found["What next?"].text.startswith("Do not print")


def test_with_no_strength_the_yes_is_for_assumed_loads(built):
    assert said(built)["Will it hold?"].text.startswith("Yes, under assumed loads.")


def test_a_simulation_with_no_strength_gives_the_limits_rounded_down(built):
    found = said(simulated(built, None, part=9.99))
    assert "up to a shear strength of 9.9 kPa. In harder" in found["Will it hold?"].text
    assert "9.9 kPa, where the part's strength is the limit" in found["Will it scoop?"].text


@pytest.mark.parametrize(("carried", "is_short"), [(0.5, True), (0.8, False)])
def test_a_short_portion_is_named_beside_the_yes(built, carried, is_short):
    text = said(simulated(built, 1, carried))["Will it scoop?"].text
    assert text.startswith("Yes")
    assert ("not a full portion" in text) == is_short


@pytest.mark.parametrize(("high", "words"), [(11.0, "whole range"), (12.0, "It is close")])
def test_a_yes_says_whether_it_holds_over_the_probes_range(built, high, words):
    report = replace(simulated(built, 9), probe=ProbeFigures(9.0, 7.0, high))  # the limit is 11.3
    assert words in said(report)["Will it scoop?"].text


def test_a_stroke_that_carries_nothing_does_not_scoop(built):
    found = said(simulated(built, 1, carried=0.02))
    assert found["Will it scoop?"].text.startswith("No.")
    assert not found["What next?"].text.startswith("Print")


@pytest.mark.parametrize(("part", "is_limit"), [(8, True), (30, False)])
def test_a_curl_is_said_to_hold_any_hand_only_if_the_hand_is_the_limit(curl_build, part, is_limit):
    report = simulated(Report.of(curl_build.report), None, force=10, part=part)
    text = said(report)["Will it hold?"].text
    assert ("full strength" in text, "falls to 1.6," in text) == (not is_limit, is_limit)
    assert "can chip its edge" in text


def test_a_load_that_was_never_checked_gives_no_yes(built):
    unchecked = replace(built, part=replace(built.part, press_n=0.0))
    text = said(in_ice_cream(unchecked, press_force_n=5.0))["Will it hold?"].text
    assert text.startswith("Not safely. Pressed in and pulled, it takes a press of 5 N, which was")


def test_a_stroke_whose_stresses_are_not_known_gives_no_yes(built):
    report = simulated(built, 1)
    unknown = replace(report.simulation, weakest=None, hardest_kpa=None, limited_by=None)
    found = said(replace(report, simulation=unknown))
    assert found["Will it hold?"].text.startswith("Not known")
    assert found["Will it scoop?"].text.startswith("Not known")


@given(kpa=st.floats(0.1, 100), force=st.floats(1, 50), part=st.floats(1, 50))
def test_with_a_strength_each_verdict_is_yes_or_no_by_its_limit(built, kpa, force, part):
    assume(min(abs(kpa - force), abs(kpa - part), abs(kpa - 20)) > 1e-6)
    holds, scoops, following = answers(simulated(built, kpa, force=force, part=part))[1:]
    assert holds.text.startswith("Yes" if kpa < part else "Not safely")
    assert scoops.text.startswith("Yes" if kpa < min(force, 20, part) else "No,")
    assert following.text.startswith("Print") == scoops.text.startswith("Yes")
    factor = float(re.search(r"factor is ([\d.]+),", holds.text)[1])
    assert (factor >= 2) == (kpa < part)


@pytest.mark.parametrize(("force", "expected"), [(2376.0, {"load": "2380N"}), (1e8, {})])
def test_a_warning_offers_a_load_only_if_it_is_in_range(built, force, expected):
    (warning,) = in_ice_cream(built, plough_force_n=force).warnings
    assert dict(re.findall(r"--(\w+) (\S+)", warning)) == expected


def test_the_papers_figures_stand_under_one_heading_in_every_view(built, tmp_path):
    console = Console(width=500, record=True)
    console.print(summary(built, tmp_path, verbose=True))
    page = render_page(built, {}, "", None).replace("&#39;", "'")
    for text in (console.export_text(), page):
        before, after = text.split(MODEL_HEADING)
        assert MODEL_CAVEAT in after
        assert f"{built.energy.paper_ratio:.3f}" in after
        assert not re.search(r"% (less|more)|aper ratio", before)
