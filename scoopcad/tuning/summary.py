"""A search's verdict, and the summary that it prints in the terminal."""

from pathlib import Path
from typing import Any

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from scoopcad.report.summary import files_written
from scoopcad.sweeps.store import DESIGNS
from scoopcad.tuning.confirmation import Confirmed, winner_of
from scoopcad.tuning.drag_fit import HALF_EMPTY
from scoopcad.tuning.history import START, History
from scoopcad.tuning.problem import Problem

NOISE = 0.05  # a smaller gain may be the simulation's own error
_OF_A_RUN = ("hardest_kpa", "portion_ml")


def verdict(problem: Problem, history: History, confirmed: list[Confirmed]) -> str:
    start, winner, count = confirmed[0], winner_of(confirmed), len(history.trials)
    searched = f"{count} evaluation{'s' * (count != 1)}"
    if winner is None or not winner.hardest_kpa:
        best = max(history.trials.values(), key=lambda trial: trial.evaluation.score)
        nearest = confirmed[1].faults if confirmed[1:] else best.evaluation.faults or start.faults
        return f"No design met every requirement in {searched}. For the nearest: {nearest[0]}"
    reach = f"scoops ice cream of up to {winner.hardest_kpa:.3g} kPa"
    if winner.evaluation == START:
        found = f"Nothing better than the starting design was confirmed in {searched}. It {reach}."
    elif start.faults or not start.hardest_kpa:
        found = f"The tuned design {reach}. The starting design fails: {start.faults[0]}"
    else:
        gain = winner.hardest_kpa / start.hardest_kpa - 1
        found = (
            f"The tuned design {reach}, which is {gain:.0%} more than the starting design's "
            f"{start.hardest_kpa:.3g} kPa."
        )
        found += " So small a gain is within the simulation's error." * (gain < NOISE)
    runs = " and ".join(problem.ice_creams)
    return (
        f"{found} This is a model result: the built part was simulated in {runs} ice cream on "
        f"{problem.fine_cell:.3g} mm cells{', and the lower figure counts' * (' ' in runs)}."
        f"{_half_empty_caveat(start, winner)}"
    )


def _half_empty_caveat(start: Confirmed, winner: Confirmed) -> str:
    """Where the tub's lip keeps the handle from turning, the back of some shapes rubs."""
    if not (kpa := winner.half_empty_kpa) or kpa >= (1 - NOISE) * (start.half_empty_kpa or 0):
        return ""
    return (
        f" But in the half-empty tub it reaches only {kpa:.3g} kPa, against the start's "
        f"{start.half_empty_kpa:.3g}. To search for that level, give --tub-fill {HALF_EMPTY:g}."
    )


def value_text(value: float | None) -> str:
    return "fitted" if value is None else f"{value:g}"


def comparison(report: dict[str, Any]) -> list[list[str]]:
    """Rows of a name, the start's value, the winner's, and a note."""
    both, rows = (report["start"], report["winner"]), []
    for key, one in report["variables"].items():
        searched = f"{one['low']:g} to {one['high']:g} {one['unit']}".strip()
        searched += ", at a bound" * (both[1]["values"][key] in (one["low"], one["high"]))
        rows.append([key, *(value_text(design["values"][key]) for design in both), searched])
    for name in report["settings"]["ice_creams"]:
        runs = [design["runs"].get(name, {}) for design in both]
        hardest, portion = ([_figure(run.get(key)) for run in runs] for key in _OF_A_RUN)
        rows.append([f"hardest, {name}", *hardest, f"kPa, limited by {runs[1]['limited_by']}"])
        rows.append([f"portion, {name}", *portion, "mL"])
    if any(later := [design["half_empty_kpa"] for design in both]):
        note = f"kPa in {report['settings']['ice_creams'][0]}, on the search's cells"
        rows.append(["hardest, half empty", *map(_figure, later), note])
    return [*rows, ["mass", *(_figure(design["mass_g"]) for design in both), "g"]]


def tune_summary(report: dict[str, Any], folder: Path) -> RenderableType:
    written = files_written([*report["files"], "report.json", f"{DESIGNS}/"], folder)
    if not (winner := report["winner"]):
        return written
    table = Table("", box=None, pad_edge=False)
    for heading in ("start", "winner"):
        table.add_column(heading, justify="right")
    table.add_column("")
    for row in comparison(report):
        table.add_row(*map(Text, row))
    part = folder / next(iter(winner["runs"].values()))["folder"]
    where = Text(f"The winner's part is in {part}", no_wrap=True, overflow="ignore")
    return Group(table, "", report["verdict"], "", written, where)


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:.0f}" if value >= 100 else f"{value:.3g}"
