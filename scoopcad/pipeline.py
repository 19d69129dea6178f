"""The stages of each job, in order. Nothing here writes to disk: files are returned as bytes."""

from dataclasses import replace
from functools import partial

from scoopcad.contact.choice import choose_contact
from scoopcad.contact.optimized import Contact
from scoopcad.contact.wear import Wear, assess_wear
from scoopcad.design import derived
from scoopcad.design.parameters import Design
from scoopcad.fitting.fit import fit_design
from scoopcad.fitting.suggested_fixes import with_suggested_fixes
from scoopcad.formats.pattern_writer import field_notes
from scoopcad.geometry.pattern import Pattern
from scoopcad.geometry.section import section
from scoopcad.heads import head_of
from scoopcad.inspection import Inspection, inspect_solid
from scoopcad.kernel.client import PendingSolid
from scoopcad.kernel.pool import borrowed_kernel, warm_up
from scoopcad.report import views
from scoopcad.report.assembly import pattern_report, with_part
from scoopcad.report.model import Outcome
from scoopcad.report.preview import warm_up_preview
from scoopcad.request.bed_fit import shortened_to_bed
from scoopcad.request.resolve import Request
from scoopcad.request.simulation_setup import ice_cream_of, part_of, stroke_of
from scoopcad.simulation.run_sizing import check_run_size
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.simulation.scooping import Simulation, simulate_scoop
from scoopcad.stroke_limits import with_limits
from scoopcad.utils.progress import Progress, silent
from scoopcad.utils.waiting import in_background, wait_for


def build(request: Request, progress: Progress = silent) -> Outcome:
    return views.with_page(*build_part(request, progress))


def simulate(
    request: Request, progress: Progress = silent, part: ScoopPart | None = None
) -> Outcome:
    """With a `part`, nothing is built."""
    return simulate_part(request, progress, part)[0]


def simulate_part(
    request: Request, progress: Progress, part: ScoopPart | None = None
) -> tuple[Outcome, Simulation]:
    design = request.design
    ice_cream, stroke = ice_cream_of(design), stroke_of(design, part is not None)
    check_run_size(design.ball_diameter, ice_cream, stroke, design.cell)
    if part:
        built, found = _score_given(request, part), None
    else:
        built, request, found = build_part(request, progress)
        part = part_of(request.design, found.mesh, found.plan.bowl.rim_z, found.plan.contact_z)
    simulation = simulate_scoop(part, ice_cream, stroke, design.cell, partial(progress, "Scooping"))
    drawn = in_background(views.animation, simulation)
    progress("Checking the part under the stroke's loads", 0, 0)
    simulation = with_limits(simulation, request.design, found.plan if found else None)
    progress("Drawing the stroke", 0, 0)
    outcome = views.with_simulation(built, simulation, wait_for(drawn))
    return views.with_page(outcome, request, found, part.mesh), simulation


def optimize(request: Request, progress: Progress = silent) -> Outcome:
    request, contact = _find_claws(request, progress)
    return views.with_page(_score(request, contact, progress), request)


def analyze(request: Request, progress: Progress = silent) -> Outcome:
    request, contact = _find_claws(request, progress)
    wear = _wear(request.design, contact)
    report = pattern_report("analyze", request, contact, wear)
    return views.with_page(Outcome(report, views.plots(contact, wear)), request)


def build_part(request: Request, progress: Progress) -> tuple[Outcome, Request, Inspection]:
    warm_up()
    request, contact = _find_claws(request, progress)
    if request.fit:
        fit = fit_design(request.design, contact.pattern, progress)
        changed = (*request.changed, *fit.sizes)
        request = replace(request, design=fit.design, fitted=fit.sizes, changed=changed)
        if not head_of(fit.design).is_searched:  # a plain rim is as wide as the wall
            contact = choose_contact(fit.design)
    design, pattern = request.design, contact.pattern
    plan = head_of(design).plan(pattern)
    with borrowed_kernel() as kernel:
        solid = PendingSolid(kernel, plan.blueprint, design.mesh_tolerance)  # built while we score
        drawn = in_background(_preview, solid)
        scored = _score(request, contact, progress)
        progress("Building the solid", 0, 0)
        warm_up_preview()  # before the solver, which on a first run another process is compiling
        found = inspect_solid(solid, design, plan)
    if request.suggest_fixes or request.fit:
        found = with_suggested_fixes(found, design, pattern, progress)
    was_refined = found.mesh_tolerance < solid.tolerance
    preview = views.preview(found.mesh) if was_refined else wait_for(drawn)
    built = views.with_part_files(with_part(scored.report, request, found), design, found, preview)
    return replace(built, files=built.files | scored.files), request, found


def _preview(solid: PendingSolid) -> bytes:
    wait_for(solid.step)  # the kernel is then done, and its core is free while we solve
    return views.preview(wait_for(solid.mesh))


def _find_claws(request: Request, progress: Progress) -> tuple[Request, Contact]:
    """The request comes back with no `auto` left in its design."""
    progress("Finding the claws", 0, 0)
    contact = choose_contact(request.design, partial(progress, "Finding the claws"))
    width = contact.width_choice.width_mm if contact.width_choice else request.design.claw_width
    design = replace(request.design, claw_width=width)
    if request.wanted_length:  # only now is it known how far the claws reach
        design = shortened_to_bed(design, contact.pattern)
    return replace(request, design=design), contact


def _score(request: Request, contact: Contact, progress: Progress) -> Outcome:
    progress("Scoring the pattern", 0, 0)
    wear = _wear(request.design, contact)
    report = pattern_report("optimize", request, contact, wear, field_notes(contact.pattern))
    return Outcome(report, views.plots(contact, wear) | views.editable_files(request, contact))


def _score_given(request: Request, part: ScoopPart) -> Outcome:
    """A part from a file has no plan, so its pattern is its section at the contact plane."""
    cut = section(part.mesh.vertices, part.mesh.triangles, part.contact_z)
    contact = Contact(Pattern.of(cut, part.ball_diameter))
    depth = float(part.mesh.vertices[:, 2].max()) - part.contact_z
    wear = _wear(request.design.with_sizes({"claw.depth": depth}), contact)
    report = pattern_report("simulate", request, contact, wear)
    report = replace(report, rim_z_mm=part.rim_z, contact_plane_z_mm=part.contact_z)
    return Outcome(report, views.plots(contact, wear) | {"preview.png": views.preview(part.mesh)})


def _wear(design: Design, contact: Contact) -> Wear:
    if head_of(design).has_claws:
        return assess_wear(contact.pattern, derived.scooped(design), design.claw)
    # The warnings are about where claws stand. A curl's section flares away from the ball's circle.
    return replace(assess_wear(contact.pattern, derived.scooped(design)), warnings=())
