"""Real evaluations: what is refused before it is simulated, and one whole search."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import scoopcad
from scoopcad.tuning import evaluation
from scoopcad.tuning.history import read_history
from scoopcad.tuning.problem import pose_problem
from scoopcad.tuning.tasks import EvaluationTask


@pytest.fixture
def evaluate(monkeypatch):
    """In place of a simulation, it returns the plans that would be run."""
    monkeypatch.setattr(evaluation, "_findings", lambda design, plan, drags: next(drags))
    monkeypatch.setattr(evaluation, "_scored", lambda task, design, drag: drag)

    def evaluated(flags, values):
        problem = pose_problem(flags, None)
        design = replace(problem.design(values), cell=problem.cell)
        return evaluation.evaluate(EvaluationTask(design, problem.ice_creams))

    return evaluated


@pytest.mark.parametrize(
    ("flags", "values", "words"),
    [
        ({}, {"handle.neck_width": 40}, "is too large for handle.width"),
        ({"bed": "150x150x150"}, {}, "room to spare on a bed"),
        ({}, {"handle.length": 90}, "length of the handle"),
        ({"tub": "100x20"}, {}, "50% full"),
        ({}, {"edge.taper": 40, "bowl.wall": 4.5}, "edge's safety factor"),
    ],
)
def test_a_design_that_cannot_be_used_is_not_simulated(evaluate, flags, values, words):
    found = evaluate(flags, values)
    assert (found.score < 0, found.kpa, found.is_complete) == (True, None, False)
    assert words in " ".join(found.faults)


def test_a_design_that_misses_by_less_has_the_higher_score(evaluate):
    near, far = (evaluate({}, {"handle.length": length}).score for length in (95, 85))
    assert far < near < 0


def test_a_cut_too_thin_for_the_portion_is_deepened(evaluate):
    drag = evaluate({"limits.safety_factor": 1, "cell": 2, "tub_fill": 90}, {"cut_depth": 6})
    assert drag.stroke.values["cut_depth"] > 7
    assert drag.passes <= 3
    assert drag.passes * drag.motion.path.swept_ml == pytest.approx(1.1 * 56.55, rel=0.02)


def test_a_stored_history_opens():
    file = Path(__file__).with_name("format-1.json")
    stored, history = json.loads(file.read_text())["trials"], read_history(file)
    assert [one.values for one in history.trials.values()] == [
        one["values"] for one in stored.values()
    ]
    assert history.trials[2].evaluation.kpa == stored["2"]["evaluation"]["kpa"]


@pytest.mark.slow
@pytest.mark.long
def test_the_estimate_of_the_draft_agrees_with_the_built_part(tmp_path):
    task = {"template": "curl", "ice_cream": "soft", "cell": "5 mm", "tub_fill": 90}
    report = scoopcad.tune(evaluations=1, **task, out=tmp_path)
    winner = report["winner"]
    built = json.loads((tmp_path / winner["runs"]["soft"]["folder"] / "report.json").read_text())
    assert built["simulation"]["settings"]["cell_mm"] == 2.5
    assert winner["hardest_kpa"] == built["simulation"]["hardest_kpa"]
    on_the_same_cells = scoopcad.simulate(**task).report["simulation"]
    assert winner["estimate_kpa"] == pytest.approx(on_the_same_cells["hardest_kpa"], rel=0.15)
