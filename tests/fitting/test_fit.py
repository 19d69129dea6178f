"""`--fit` and the suggested fixes, judged by building again what they give."""

import re

import pytest

import scoopcad
from scoopcad.request.resolve import resolve

pytestmark = pytest.mark.slow


def factors(report):
    return [check["value"] for check in report["checks"] if "safety" in check["name"]]


@pytest.mark.long
def test_a_fit_only_just_holds_stays_on_the_bed_and_is_kept_in_its_design_file(tmp_path):
    fitted = scoopcad.build(claws=2, fit=True, strict=True, out=tmp_path).report
    sizes, design = fitted["part"]["fitted_mm"], resolve({}, tmp_path).design
    assert 2 <= min(factors(fitted)) < 2.2
    assert sizes["bowl.wall"] > 5.4, "two claws need more than the default wall"
    assert sizes["handle.neck_height"] < 18, "and less than its neck"
    assert 218 < fitted["part"]["size_mm"][0] <= 220
    assert {key: design.value(key) for key in sizes} == sizes


def test_the_sizes_that_a_warning_offers_make_the_part_pass():
    with pytest.warns(scoopcad.CheckWarning, match="safety factor") as caught:
        scoopcad.build(load=150)
    sizes = dict(re.findall(r"--set ([\w.]+)=([\d.]+mm)", str(caught[0].message)))
    assert sizes
    assert min(factors(scoopcad.build(load=150, strict=True, **sizes).report)) >= 2
