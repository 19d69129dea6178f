"""The designer's builds and simulations. They run the command line's pipeline, in a worker."""

import os
from dataclasses import replace
from typing import Any

from scoopcad import pipeline
from scoopcad.checks.check import amount
from scoopcad.formats.manifest import digest
from scoopcad.formats.picture import encode_picture
from scoopcad.kernel import pool
from scoopcad.report import views
from scoopcad.report.model import Outcome, Report
from scoopcad.report.phrases import two_digits
from scoopcad.report.stress_colours import StressMap
from scoopcad.report.verdicts import SOUNDNESS, answers, bound_of
from scoopcad.report.viewer.data import pack_mesh
from scoopcad.request.resolve import Request
from scoopcad.request.simulation_setup import ice_cream_of
from scoopcad.serve import serialization
from scoopcad.serve.comparison import result_of
from scoopcad.serve.messages import PageUpdate, Send, named, progress_sender
from scoopcad.serve.page_wording import in_page_words
from scoopcad.serve.playback import gif_pictures, playback
from scoopcad.serve.serialization import figure
from scoopcad.simulation.scooping import Simulation

DOWNLOADS = ("scoop.stl", "scoop.3mf", "scoop.step", "design.toml", "contact.svg")
# The latest run and its GIF, under what decides it.
_latest: dict[str, tuple[Simulation, bytes]] = {}


def warm_up() -> None:
    pool.warm_up()


def build(send: Send, request: Request) -> None:
    built, fitted, found = pipeline.build_part(request, progress_sender(send))
    report, part = built.report, built.report.part
    assert part is not None
    stress_map, stress = None, None
    if found.stresses and part.weakest:
        stress_map = StressMap.of(found.mesh, found.stresses, fitted.design)
        stress = {
            "scale": stress_map.legend(),
            "megapascals": stress_map.megapascals(),
            "weakest": vars(part.weakest),
        }
    blobs = named(pack_mesh(found.mesh, stress_map))
    data = serialization.scene(fitted, found.plan, found.mesh) | {
        "mesh": min(blobs),
        "stress": stress,
        "figures": _part_figures(report),
        "checks": [
            [one.name.replace("_", " "), amount(one.value, one.unit), bound_of(one), one.passed]
            for one in report.checks
            if one.name not in SOUNDNESS
        ],
        "files": DOWNLOADS,
    }
    files = {name: built.files[name] for name in DOWNLOADS}
    send(PageUpdate("part", data | _verdict(report, request), blobs, files))
    if (key := _run_key(request, built)) in _latest:
        run, gif = _latest[key]
        run = _in_ice_cream_of(request, run)
        send(_simulation(request, views.with_simulation(built, run, gif), run))


def simulate(send: Send, request: Request) -> None:
    done, run = pipeline.simulate_part(request, progress_sender(send))
    _latest.clear()
    _latest[_run_key(request, done)] = run, done.files["simulation.gif"]
    send(_simulation(request, done, run))


def _run_key(request: Request, built: Outcome) -> str:
    """Loads scale with the shear strength, so one run serves for all, at the same ratios to it."""
    design = request.design
    if not (design.modulus or design.tensile_strength or design.surface_energy):
        design = replace(design, shear_strength=None, probe=None)
    return f"{digest(built.files['scoop.stl'])} {design}"


def _in_ice_cream_of(request: Request, run: Simulation) -> Simulation:
    material = ice_cream_of(request.design)
    figures = replace(run.figures, settings=replace(run.figures.settings, ice_cream=material))
    return replace(run, figures=figures, plan=replace(run.plan, material=material))


def _simulation(request: Request, done: Outcome, run: Simulation) -> PageUpdate:
    pictures = gif_pictures(done.files["simulation.gif"])[: len(run.frames)]
    frames = list(map(encode_picture, pictures))
    forces, hardest = done.files["forces.png"], run.figures.hardest_kpa
    result = result_of(request.design, run.figures, run.plan.part.bowl_ml)
    scene, blobs = playback(run, pictures)
    limit = f"Limited by the {run.figures.limited_by}." if hardest else ""
    data = _verdict(done.report, request) | {
        "verdict": run.figures.verdict,
        "frames": [min(named(frame)) for frame in frames],
        "forces": min(named(forces)),
        "scene": scene,
        "result": result,
        "figures": [
            figure(
                "Portion",
                f"{result['portion_ml']:.0f} mL",
                f"Level: {run.plan.part.bowl_ml:.0f}\N{NO-BREAK SPACE}mL.",
            ),
            figure(
                "Hardest ice cream",
                f"{two_digits(hardest)} kPa" if hardest else "not known",
                limit if result["is_full"] else "But not a full portion.",
            ),
        ],
    }
    return PageUpdate("simulation", data, blobs | named(forces, *frames))


def _verdict(report: Report, request: Request) -> dict[str, Any]:
    """In the page's words, and without the folders of its uploads."""
    folders = [f"{file.parent}{os.sep}" for file in request.files_read if file.is_absolute()]

    def reworded(text: str) -> str:
        for folder in folders:
            text = text.replace(folder, "")
        return in_page_words(text)

    return {
        "answers": [(one.question, reworded(one.text), one.is_warning) for one in answers(report)],
        "warnings": list(map(reworded, report.warnings)),
    }


def _part_figures(report: Report) -> list[dict[str, str]]:
    part = report.part
    assert part is not None
    held = next(check.value for check in report.checks if check.name == "cavity_volume")
    figures = [
        figure("Size", " × ".join(f"{side:.0f}" for side in part.size_mm) + " mm"),
        figure("Bowl", f"{held:.0f} mL", "When level."),
        figure("Mass", f"{part.mass_g:.0f} g", f"In solid {part.material.upper()}."),
    ]
    if part.filament_g:
        figures.append(figure("Filament", f"{part.filament_g:.0f} g", "Estimated, as sliced."))
    if part.weakest:
        factor = f"{part.weakest.safety_factor:.3g}"
        loads = "Under the checked loads." if part.hand_moments_n_m else "Under assumed loads."
        figures.append(figure("Safety factor", factor, loads))
    if part.fitted_mm:
        sizes = ", ".join(f"{key} = {size:g} mm" for key, size in part.fitted_mm.items())
        figures.append(figure("Fitted sizes", str(len(part.fitted_mm)), sizes))
    return figures
