"""The optimizer, against a formula."""

import itertools
import statistics
from dataclasses import replace

import pytest

from scoopcad.errors import ScoopError
from scoopcad.sweeps.tasks import Failure
from scoopcad.tuning import search
from scoopcad.tuning.confirmation import finalists
from scoopcad.tuning.history import History
from scoopcad.tuning.problem import pose_problem
from scoopcad.tuning.search import Budget, Search
from scoopcad.utils.progress import silent
from tests.tuning.analytic import OPTIMUM_KPA, AnalyticRunner, true_kpa

PROBLEM = pose_problem({"edge.outline": "round"}, None)  # whatever the template has


def searched(evaluations, runner=None, history=None, problem=PROBLEM, minutes=None, warn=print):
    history, runner = history or History(), runner or AnalyticRunner(problem)
    budget = Budget.of(evaluations, minutes)
    Search(problem, budget, history, runner, lambda: None, warn, silent).run()
    return history


def test_the_default_budget_nears_a_noisy_optimum_on_a_bound_and_a_constraint():
    """From the middle of every range, so that the template's own sizes do not matter."""
    middle = PROBLEM.design({one.key: one.at(0.5) for one in PROBLEM.variables})
    shares = []
    for seed in range(15):
        problem = replace(PROBLEM, start=replace(PROBLEM.start, design=middle), seed=seed)
        history = searched(None, problem=problem)
        best = (history.trials[number] for number in finalists(history)[1:])
        allowed = (problem.design(one.values) for one in best if not one.evaluation.faults)
        shares.append(max(true_kpa(problem, design) for design in allowed) / OPTIMUM_KPA)
    assert true_kpa(PROBLEM, middle) < 0.45 * OPTIMUM_KPA
    assert 0.85 < min(shares) <= max(shares) <= 1
    assert statistics.median(shares) > 0.93


def test_the_seed_decides_the_course_and_the_order_of_the_results_does_not():
    usual = searched(35).trials
    assert searched(35, AnalyticRunner(PROBLEM, backwards=True)).trials == usual
    assert searched(35, problem=pose_problem({"seed": 1}, None)).trials[2] != usual[2]


def test_the_start_is_tried_as_it_is_and_all_others_lie_in_the_ranges():
    runner = AnalyticRunner(PROBLEM)
    searched(60, runner)
    start, *others = runner.tasks
    assert (start.design, start.may_deepen) == (replace(PROBLEM.start.design, cell=60 / 18), False)
    for task, variable in itertools.product(others, PROBLEM.variables):
        assert variable.at(0) <= task.design.value(variable.key) <= variable.at(1)


def test_a_larger_budget_carries_on_and_repeats_nothing():
    runner = AnalyticRunner(PROBLEM)
    resumed = searched(47, runner, searched(23))
    assert (resumed.trials, len(runner.tasks)) == (searched(47).trials, 24)


def test_time_ends_it_between_generations_and_counts_earlier_runs(monkeypatch):
    runner = AnalyticRunner(PROBLEM)
    monkeypatch.setattr(search.time, "monotonic", lambda: 10.0 * len(runner.tasks))
    history = searched(None, runner, minutes=4)
    assert (len(history.trials), history.seconds) == (30, 300)
    assert len(searched(None, runner, history, minutes=4).trials) == 30
    assert len(searched(None, runner, history, minutes=30).trials) == 180


def test_one_failure_costs_one_evaluation():
    runner, warnings = AnalyticRunner(PROBLEM), []
    usual = runner.evaluate
    runner.evaluate = lambda task: Failure("it crashed") if len(runner.tasks) == 4 else usual(task)
    history = searched(20, runner, warn=warnings.append)
    assert (len(history.trials), warnings) == (20, ["Evaluation 5 failed: it crashed."])
    assert not history.trials[5].evaluation.is_feasible


def test_workers_that_always_fail_stop_it_and_spoil_no_history():
    runner, history = AnalyticRunner(PROBLEM), searched(10)
    runner.evaluate = lambda task: Failure("out of memory")
    with pytest.raises(ScoopError, match=r"10 evaluations in a row failed.*out of memory"):
        searched(50, runner, history)
    assert history.trials == searched(10).trials
