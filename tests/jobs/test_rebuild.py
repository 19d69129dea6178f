"""A run's report and files equal those of a rebuild from its own `design.toml`."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scoopcad
from scoopcad.request.design_file import design_text
from scoopcad.request.resolve import resolve

# These say where the design came from, or hash a page that does.
PROVENANCE = ("ball_diameter_reading", "claw_width", "files")


def assert_rebuilds(job, folder, **keys):
    with warnings.catch_warnings(action="ignore", category=scoopcad.CheckWarning):
        first = job(out=folder / "first", **keys).report
        second = job(folder / "first" / "design.toml", out=folder / "second").report
    changed = {name for name, digest in first["files"].items() if second["files"][name] != digest}
    assert changed <= {"report.html"}
    for report in (first, second):
        for key in PROVENANCE:
            report.pop(key, None)
        report.get("part", {}).pop("fitted_mm", None)
    assert first == second
    return first


SEARCHED = st.fixed_dictionaries(
    {"template": st.sampled_from(["classic", "compact", "head"]), "steps": st.just(10)},
    optional={"claws": st.integers(2, 5), "claw_width": st.just("17%"), "seed": st.integers(0, 9)},
)
ANY_HEAD = st.fixed_dictionaries(
    {"ball_diameter": st.sampled_from(["#16", "2.25in", "47.3mm"])},
    optional={
        "material": st.sampled_from(["pla", "pa12", "316l"]),
        "bowl.wall": st.just("7.1%"),
        "shear_strength": st.just("3psi"),
        "stroke": st.just("pull"),
    },
)


@pytest.mark.slow
@settings(max_examples=5)
@given(SEARCHED | st.just({"template": "plain"}), ANY_HEAD)
def test_any_pattern(tmp_path_factory, head, sizes):
    assert_rebuilds(scoopcad.optimize, tmp_path_factory.mktemp("pattern"), **head, **sizes)


@pytest.mark.slow
@pytest.mark.long
def test_a_fitted_plain_rim_reports_the_rim_that_it_has(tmp_path):
    report = assert_rebuilds(scoopcad.build, tmp_path, template="plain", fit=True)
    assert report["contact_area_mm2"] == pytest.approx(report["part"]["contact_area_mm2"], rel=0.01)
    assert report["contact_area_mm2"] < 600


@pytest.mark.parametrize(
    "keys",
    [
        {"ice_cream": "soft", "stroke": "pull", "travel": "12 mm", "cell": "3 mm"},
        {"stroke": "twist", "turn": "45 deg"},
    ],
)
def test_a_design_file_keeps_the_simulations_settings(tmp_path, keys):
    design = resolve(keys).design
    (tmp_path / "design.toml").write_text(design_text(design, "classic"), encoding="utf-8")
    assert resolve({}, tmp_path).design == design
