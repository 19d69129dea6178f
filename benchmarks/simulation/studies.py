"""Every head beside a steel scoop, and how far the figures depend on the method and the material.

    python -m benchmarks.simulation.studies FOLDER [STUDY ...] [--cell MM] [--estimate]

Each run is kept in FOLDER as it ends, with its animation, so a study that is stopped goes on where
it was. After a change to the simulation, delete the folder `runs` in it.
"""

import argparse
import math
import pickle
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import print_table
from benchmarks.simulation.parts import CURL_VARIANTS, VARIANTS, built, design_of, solid_plan
from scoopcad.contact.bearing import bearing_of
from scoopcad.contact.choice import choose_contact
from scoopcad.design.parameters import Design
from scoopcad.errors import InputError
from scoopcad.report.animation import animate
from scoopcad.request.resolve import resolve
from scoopcad.request.simulation_setup import ice_cream_of, stroke_of
from scoopcad.simulation.postprocess import smoothed
from scoopcad.simulation.run_sizing import SimulationPlan, plan_simulation
from scoopcad.simulation.scooping import Simulation, run_simulation
from scoopcad.stroke_limits import with_limits

CELL_MM = 2.5
STROKES = {name: {"stroke": name} for name in ("drag", "pull", "roll")}
STROKES["pry 90°"] = {"stroke": "pry", "turn": 90}
STROKES["ball"] = {"stroke": "drag", "cut_depth": 14, "travel": 70}
STROKES |= {f"{depth} mm drag": {"stroke": "drag", "cut_depth": depth} for depth in (10, 7.5)}
DRAGS = ("drag", "10 mm drag")
FINE_DRAGS = (*DRAGS, "7.5 mm drag")
# The comparison's tub has room for every stroke. No run in it has a mirror plane, since a roll and
# a free-form head cannot.
COMPARED, FINE = "compared", "compared on fine cells"
_FULL_PAN = {"tub": "5l", "tub_fill": 100}
TUBS = {
    "pan": {"tub": "5l"},
    "full pint": {"tub": "pint", "tub_fill": 100},
    "half-empty pint": {"tub": "pint", "tub_fill": 50},
    "half-empty default tub": {"tub_fill": 50},
}
CANDIDATES = {
    **dict.fromkeys(("steel", "blades"), DRAGS),
    **dict.fromkeys(("plain", "classic", "free-form"), (*DRAGS, "roll")),
    "curl": DRAGS,
}
ENOUGH = 0.75  # of the bowl's volume; a stroke that carries less is best only if no other does
REFINEMENTS = {
    "cell less a third": {},
    "half the speed": {"speed_scale": 0.5},
    "sleep off": {"sleep": False},
}
UNSEEN = "another material"  # halfway between the two, stiffer, and with more friction
# Changes to the hard material.
MATERIALS = {
    "surface energy × 4": {"surface_energy_over_strength_mm": 0.5},
    "surface energy ÷ 4": {"surface_energy_over_strength_mm": 0.03125},
    "tensile strength × 2": {"tensile_over_strength": 1.6},
    "modulus ÷ 3": {"modulus_over_strength": 100 / 3},
    "friction 0.3": {"friction": 0.3},
    UNSEEN: {
        "tensile_over_strength": 1.6,
        "surface_energy_over_strength_mm": 0.7,
        "modulus_over_strength": 200.0,
        "friction": 0.25,
    },
}
COLUMNS = (
    "hardest, kPa",
    "limited by",
    "part's limit, kPa",
    "portion, mL",
    "passes",
    "piece, mL",
    "N/kPa",
    "wrist, N·m/kPa",
)
part_of = cache(built)


class Run(NamedTuple):
    scoop: str
    ice_cream: str
    stroke: str
    change: str = "default"


_BOTH = ("soft", "hard")
STUDIES = {
    "comparison": [
        Run(scoop, ice_cream, stroke, COMPARED)
        for ice_cream in _BOTH
        for scoop, strokes in CANDIDATES.items()
        for stroke in strokes
    ],
    "best": [
        Run(scoop, ice_cream, stroke, FINE)
        for scoop in ("steel", "curl")
        for ice_cream in _BOTH
        for stroke in FINE_DRAGS
    ],
    "convergence": [
        Run(scoop, ice_cream, "drag", change)
        for scoop in ("steel", "curl")
        for ice_cream in _BOTH
        for change in ("default", *REFINEMENTS)
    ],
    "tubs": [
        Run(scoop, ice_cream, "drag", tub)
        for scoop in ("steel", "curl")
        for ice_cream in _BOTH
        for tub in TUBS
    ],
    "ball": [Run(scoop, "soft", "ball", "pan") for scoop in ("steel", "curl")],
    "pry": [Run("blades", "hard", "pry 90°"), Run("blades", "soft", "pry 90°")],
    "unseen": [Run(scoop, "hard", "drag", UNSEEN) for scoop in ("steel", "curl")],
    "gain": [Run(scoop, ice_cream, "drag") for ice_cream in _BOTH for scoop in CURL_VARIANTS],
    "materials": [Run("steel", "hard", "drag", change) for change in ("default", *MATERIALS)],
    "design": [Run(scoop, "hard", "pry 90°") for scoop in ("start", *VARIANTS)],
}


def planned(folder: Path, run: Run, cell: float) -> tuple[Design, SimulationPlan]:
    part, keys = part_of(run.scoop, folder), {"ice_cream": run.ice_cream, **STROKES[run.stroke]}
    keys |= _FULL_PAN if run.change in (COMPARED, FINE) else TUBS.get(run.change, {})
    design = design_of(run.scoop, folder, keys)
    material = replace(ice_cream_of(design), **MATERIALS.get(run.change, {}))
    cell *= 2 / 3 if run.change in ("cell less a third", FINE) else 1
    options = REFINEMENTS.get(run.change, {})
    plan = plan_simulation(part, material, stroke_of(design), cell, **options)
    if run.change == COMPARED:
        plan = replace(plan, block=replace(plan.block, is_half=False))
    return design, plan


def simulated(folder: Path, run: Run, cell: float = CELL_MM) -> Simulation:
    name = "-".join((*run, f"{cell:g}")).replace("×", "times").replace("÷", "over")
    path = folder / "runs" / f"{name.replace(' ', '-')}.pickle"
    if not path.exists():
        start = time.process_time()
        design, plan = planned(folder, run, cell)
        simulation = with_limits(run_simulation(plan), design, solid_plan(run.scoop, design))
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(pickle.dumps(simulation))
        path.with_suffix(".gif").write_bytes(animate(simulation))
        print(name, *summary(simulation), f"{time.process_time() - start:.0f} s", flush=True)
    return pickle.loads(path.read_bytes())


def summary(simulation: Simulation) -> tuple[str, ...]:
    figures = simulation.figures
    return (
        f"{figures.hardest_kpa or math.nan:.3g}",
        figures.limited_by,
        f"{figures.limits_kpa.get('part', math.nan):.3g}",
        f"{figures.portion_ml:.0f}",
        str(figures.passes),
        f"{figures.largest_piece_ml:.0f}",
        f"{figures.grip.force_n_per_kpa:.2f}",
        f"{figures.grip.wrist_n_m_per_kpa:.3f}",
    )


def tabulate(folder: Path, study: str, cell: float) -> None:
    results = {}
    for run in STUDIES[study]:
        rivals = (result for other, result in results.items() if other[:2] == run[:2])
        if run.stroke == "roll" and any(map(_is_enough, rivals)):
            continue  # it takes minutes, and several times the force of any drag
        try:
            results[run] = simulated(folder, run, cell)
        except InputError as error:
            print(*run, "is refused:", error)
    rows = [(*run, *summary(result), *_changes(run, results)) for run, result in results.items()]
    changes = ("hardest", "portion") * (study in ("convergence", "materials"))
    print_table(study, (*Run._fields, *COLUMNS, *changes), rows)
    if study in ("comparison", "best"):
        ranked = sorted(results, key=lambda run: _merit(results[run]))
        best = {run[:2]: run for run in ranked}.values()
        rows = [(*run[:3], *summary(results[run])) for run in results if run in best]
        print_table("Each with its best stroke", (*Run._fields[:3], *COLUMNS), rows)


def _changes(run: Run, results: dict[Run, Simulation]) -> list[str]:
    if run.change not in REFINEMENTS | MATERIALS or run._replace(change="default") not in results:
        return []
    own, usual = results[run].figures, results[run._replace(change="default")].figures
    pairs = (own.hardest_kpa, usual.hardest_kpa), (own.portion_ml, usual.portion_ml)
    return [f"{new / old - 1:+.1%}" if old else "" for new, old in pairs]


def _is_enough(simulation: Simulation) -> bool:
    return simulation.figures.portion_ml >= ENOUGH * simulation.plan.part.bowl_ml


def _merit(simulation: Simulation) -> tuple[float, float]:
    figures = simulation.figures
    return min(figures.portion_ml, ENOUGH * simulation.plan.part.bowl_ml), figures.hardest_kpa or 0


def estimate(folder: Path, study: str, cell: float) -> None:
    plans = {run: planned(folder, run, cell)[1] for run in STUDIES[study]}
    rows = [(*run, f"{plan.points:,}", f"{plan.steps:,}") for run, plan in plans.items()]
    print_table(study, (*Run._fields, "points", "steps"), rows)


_BEARING = ("classic", "free-form", "two", "six", "narrow", "blunt", "short-blades", "drawn-blades")


def bearing(folder: Path, cell: float) -> None:
    """The report's formulas for pressing in and for ploughing, over the simulated peaks."""
    rows = []
    for scoop in _BEARING:
        run = simulated(folder, Run(scoop, "soft", "pull"), cell)
        along, _, down = abs(smoothed(run.plan, run.history.force_mm2)).max(axis=0)
        design = resolve({}, folder / scoop).design
        ours = bearing_of(choose_contact(design).pattern, design.claw)
        pairs = (ours.press_mm2, down), (ours.plough_mm2, along)
        rows.append((scoop, *(f"{own:,.0f} / {peak:,.0f}" for own, peak in pairs)))
    print_table("Formula / simulation, in mm²", ("scoop", "press", "plough"), rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("studies", nargs="*", default=[*STUDIES, "bearing"])
    parser.add_argument("--cell", type=float, default=CELL_MM)
    parser.add_argument("--estimate", action="store_true", help="only list the runs' sizes")
    arguments = parser.parse_args()
    for study in arguments.studies:
        if study in STUDIES:
            (estimate if arguments.estimate else tabulate)(arguments.folder, study, arguments.cell)
        elif not arguments.estimate:
            {"bearing": bearing}[study](arguments.folder, arguments.cell)
