"""The start and the search's best designs, really built and then simulated on finer cells."""

import contextlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from scoopcad.report.model import Report
from scoopcad.request.resolve import Request
from scoopcad.sweeps import store
from scoopcad.sweeps.cases import fingerprint
from scoopcad.sweeps.ranking import bowl_ml
from scoopcad.sweeps.tasks import Failure, Runner, SweepTask
from scoopcad.tuning.drag_fit import in_half_empty_tub
from scoopcad.tuning.history import START, History
from scoopcad.tuning.problem import CUT_DEPTH, Problem, Values
from scoopcad.tuning.requirements import check_part_limit, check_portion, faults_of
from scoopcad.utils.progress import Progress

FINALISTS = 3
_HALF_EMPTY = "half-empty"  # the name of that run, beside those of the ice creams


@dataclass(frozen=True)
class ConfirmedRun:
    folder: str
    hardest_kpa: float | None
    limited_by: str | None
    portion_ml: float | None


@dataclass(frozen=True)
class Confirmed:
    """`hardest_kpa` is the least of the `runs`, which are by ice cream.

    `half_empty_kpa` is of the first ice cream and the search's cells. It decides nothing.
    """

    evaluation: int
    values: dict[str, float | None]
    estimate_kpa: float | None
    hardest_kpa: float | None
    half_empty_kpa: float | None
    mass_g: float | None
    runs: dict[str, ConfirmedRun]
    faults: list[str]


def finalists(history: History) -> list[int]:
    """The start, and the distinct designs of the highest scores."""
    trials, best = history.trials, dict[str, int]()
    for number in sorted(trials, key=lambda number: (-trials[number].evaluation.score, number)):
        if number != START and trials[number].evaluation.is_complete:
            best.setdefault(json.dumps(trials[number].values), number)
    return [START, *list(best.values())[:FINALISTS]]


def confirm(
    problem: Problem,
    history: History,
    folder: Path,
    runner: Runner,
    warn: Callable[[str], None],
    progress: Progress,
) -> tuple[list[Confirmed], dict[int, list[str]]]:
    """Runs that `folder` already has are reused. Each design's warnings come back too."""
    numbers = finalists(history)
    requests = {
        (number, name): request
        for number in numbers
        for name, request in _requests(problem, history.trials[number].values).items()
    }
    hashes = {case: fingerprint(one.design, "simulate", False) for case, one in requests.items()}
    results: dict[str, tuple[str, Report] | Failure] = dict(store.finished_designs(folder))
    missing = {
        f"the confirmation of evaluation {number} ({name})": (number, name)
        for (number, name), known in hashes.items()
        if known not in results
    }
    tasks = {label: SweepTask(requests[case], "simulate") for label, case in missing.items()}
    progress("Confirming on finer cells", 0, len(tasks))
    with contextlib.closing(runner(tasks, warn)) as made:
        for done, (label, result) in enumerate(made, 1):
            (number, run), known = missing[label], hashes[missing[label]]
            if isinstance(result, Failure):
                results[known] = result
            else:
                name = f"{'start' if number == START else number}-{run}-{known[:10]}"
                results[known] = store.save_design(folder, name, known, result, ())
            progress("Confirming on finer cells", done, len(tasks))

    confirmed, warnings = [], {}
    for number in numbers:
        own = {name: results[hashes[number, name]] for name in problem.ice_creams}
        half_empty = results.get(hashes.get((number, _HALF_EMPTY), ""))
        confirmed.append(_confirmed(problem, history, number, own, half_empty))
        reports = (one[1] for one in own.values() if not isinstance(one, Failure))
        warnings[number] = list(dict.fromkeys(text for one in reports for text in one.warnings))
    return confirmed, warnings


def winner_of(confirmed: list[Confirmed]) -> Confirmed | None:
    """Of those that meet every requirement. In a tie, the earlier one wins."""
    sound = (one for one in confirmed if not one.faults)
    return max(sound, key=lambda one: one.hardest_kpa or 0.0, default=None)


def _requests(problem: Problem, values: Values) -> dict[str, Request]:
    design = replace(problem.design(values), cell=problem.fine_cell)
    designs = {name: replace(design, ice_cream=name) for name in problem.ice_creams}
    if later := in_half_empty_tub(designs[problem.ice_creams[0]]):
        designs[_HALF_EMPTY] = replace(later, cell=problem.cell)
    changed = dict.fromkeys([*problem.start.changed, *(key for key in values if key != CUT_DEPTH)])
    start = replace(problem.start, changed=tuple(changed))
    return {name: replace(start, design=one) for name, one in designs.items()}


def _confirmed(
    problem: Problem,
    history: History,
    number: int,
    results: dict[str, tuple[str, Report] | Failure],
    half_empty: tuple[str, Report] | Failure | None,
) -> Confirmed:
    trial, runs, faults, mass = history.trials[number], {}, [], None
    design = problem.design(trial.values)
    for ice_cream, result in results.items():
        if isinstance(result, Failure):
            faults.append(f"It failed in {ice_cream} ice cream: {result.message}.")
            continue
        name, report = result
        assert report.simulation and report.part  # noqa: PT018
        run, mass = report.simulation, report.part.mass_g
        figures = run.hardest_kpa, run.limited_by, run.portion_ml
        runs[ice_cream] = ConfirmedRun(f"{store.DESIGNS}/{name}", *figures)
        portion = check_portion(ice_cream, run.portion_ml or 0.0, bowl_ml(design))
        part_limit = check_part_limit(ice_cream, run.limits_kpa or {})
        faults += faults_of([*report.checks, portion, part_limit])
    known = [run.hardest_kpa for run in runs.values() if run.hardest_kpa]
    hardest = min(known) if len(known) == len(results) else None
    values = {one.key: design.value(one.key) for one in problem.variables}
    later = None if half_empty is None or isinstance(half_empty, Failure) else half_empty[1]
    later_kpa = later.simulation.hardest_kpa if later and later.simulation else None
    estimate, faults = trial.evaluation.kpa, list(dict.fromkeys(faults))
    return Confirmed(number, values, estimate, hardest, later_kpa, mass, runs, faults)
