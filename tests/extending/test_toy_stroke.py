"""One entry in `STROKES` is all that a new stroke needs."""

import csv

import pytest

import scoopcad
from scoopcad.design.parameters import DECLARED
from scoopcad.design.strokes import STROKES
from scoopcad.serve.controls import controls
from tests.extending.toy_stroke import TOY_STROKE


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(STROKES, "toy", TOY_STROKE)


def test_the_help_and_the_designer_offer_it_with_its_range():
    assert DECLARED["stroke"].kind.describe().endswith(", toy")
    assert "1 to 2000 mm for toy, by default 10% of the ball" in DECLARED["travel"].kind.describe()
    by_key = {control["key"]: control for control in controls()}
    assert "toy" in by_key["stroke"]["choices"]
    assert by_key["travel"]["slider"]["high"] == 2000


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"travel": 0.5}, "must be 1 to 2000 mm for toy"), ({"turn": 10}, "a toy has no turn")],
)
def test_a_value_that_it_does_not_take_is_refused(keys, message):
    with pytest.raises(scoopcad.InputError, match=message):
        scoopcad.simulate(stroke="toy", **keys)


@pytest.mark.slow
@pytest.mark.long
def test_it_is_simulated_along_its_own_path(tmp_path):
    result = scoopcad.simulate(template="plain", stroke="toy", cell=7.5, out=tmp_path / "toy")
    settings = result.report["simulation"]["settings"]
    assert (settings["stroke"], settings["travel"], settings["travel_unit"]) == ("toy", 6, "mm")
    with (result.folder / "forces.csv").open(encoding="utf-8-sig") as file:
        moving = [row for row in csv.DictReader(file) if row["phase"] == "move"]
    assert float(moving[-1]["path_mm"]) - float(moving[0]["path_mm"]) == pytest.approx(6, abs=0.3)
    along, sideways = (
        sum(float(row[f"force_{axis}_per_strength_mm2"]) for row in moving) for axis in "xy"
    )
    assert sideways > 5 * abs(along)
