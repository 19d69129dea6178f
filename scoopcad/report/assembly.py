"""Filling in the report from the results of the pipeline's stages."""

from collections.abc import Sequence
from dataclasses import replace

from scoopcad.checks.stresses import Stresses
from scoopcad.contact.energy import compare_with_rings, paper_ratio
from scoopcad.contact.optimized import Contact
from scoopcad.contact.wear import Wear
from scoopcad.design import derived
from scoopcad.design.probe_strength import probe_figures
from scoopcad.design.units import bowl_diameter
from scoopcad.heads import head_of
from scoopcad.inspection import Inspection
from scoopcad.report.demands import overload_warnings
from scoopcad.report.model import FORMAT, PartFigures, Report, Weakest
from scoopcad.request.resolve import Request
from scoopcad.solid.blueprint import Loft
from scoopcad.version import VERSION


def pattern_report(
    command: str, request: Request, contact: Contact, wear: Wear, notes: Sequence[str] = ()
) -> Report:
    design, pattern = request.design, contact.pattern
    return Report(
        format=FORMAT,
        scoopcad_version=VERSION,
        command=command,
        ball_diameter_mm=design.ball_diameter,
        ball_diameter_reading=request.diameter_reading,
        source=request.drawing,
        claws=len(pattern.outlines) if head_of(design).has_claws else 0,
        contact_area_mm2=pattern.area,
        energy=compare_with_rings(pattern, design.bowl.wall),
        wear=wear.figures,
        search=contact.search,
        claw_width=contact.width_choice,
        probe=probe_figures(design),
        checks=[],
        warnings=[*request.notes, *contact.notes, *wear.warnings, *notes],
    )


def with_part(report: Report, request: Request, found: Inspection) -> Report:
    design, part, loads = request.design, found.part, derived.loads(request.design)
    plan = found.plan
    warnings = [check.message for check in found.checks if not check.passed]
    warnings += [note for key, note in plan.unmet.items() if key in request.changed]
    is_hollow = any(isinstance(hollow, Loft) for hollow in plan.blueprint.hollows)
    if "handle.wall" in request.changed and design.handle.wall and not is_hollow:
        warnings.append(
            f"handle.wall = {design.handle.wall:g} mm leaves no room for a hollow, so the handle "
            "is solid."
        )
    if found.stresses and found.stresses.bridged_gap:
        warnings.append(
            f"Two claws are only {found.stresses.bridged_gap:.2g} mm apart, so the finite elements "
            "let them support each other. The roots' safety factor may be too high by a quarter "
            "or more: leave a margin, or use fewer claws."
        )
    if found.mesh_tolerance < design.mesh_tolerance:
        warnings.append(
            f"The mesh was refined from {design.mesh_tolerance:.3g} to "
            f"{found.mesh_tolerance:.3g} mm, since the coarser one was not true to the solid."
        )
    reach = found.usability.tub_reach
    wanted, length = request.wanted_length or 0, design.handle.length
    if length < wanted and any("handle.length" in warning for warning in warnings):
        warnings.append(
            "The bed has no room for a longer handle. Choose a smaller ball, or a larger printer."
        )
    figures = PartFigures(
        template=request.template,
        process=design.process,
        material=design.material,
        design_load_n=loads.pull,
        size_mm=[round(side, 3) for side in part.size],
        volume_cm3=round(part.volume_cm3, 3),
        mass_g=round(part.volume_cm3 * derived.material(design).density, 2),
        contact_area_mm2=found.section.area,
        triangles=len(part.mesh.faces),
        mesh_tolerance_mm=found.mesh_tolerance,
        hand_force_n=design.hand.force,
        press_n=loads.press,
        pry_n_m=loads.pry,
        fitted_mm=request.fitted,
        weakest=_weakest(found.stresses),
        depth_mm=round(part.size[2] - plan.contact_z, 2) if plan.pierces else 0.0,
        opening_mm=round(found.usability.opening, 2),
        tub_mm=None if reach is None else list(design.tub.sides),
        tub_reach_mm=None if reach is None else round(reach, 2),
        printer=design.printer,
        nozzle_mm=design.nozzle,
        handle_shortened_mm=[wanted, length] if length < wanted else None,
    )
    if plan.edge is not None:
        figures = replace(
            figures,
            design_load_n=design.hand.force,
            press_n=None,
            pry_n_m=None,
            hand_moments_n_m=[design.hand.wrist_moment, design.hand.forearm_torque],
            chip_load_n=found.stresses.chip_load if found.stresses else None,
        )
    return replace(
        report,
        command="build",
        ball_diameter_reading=report.ball_diameter_reading + _flare(design.ball_diameter, found),
        energy=replace(report.energy, as_built_paper_ratio=paper_ratio(found.section)),
        checks=list(found.checks),
        warnings=[*report.warnings, *warnings, *overload_warnings(report, figures)],
        rim_z_mm=plan.bowl.rim_z,
        contact_plane_z_mm=plan.contact_z,
        part=figures,
    )


def _flare(ball_diameter: float, found: Inspection) -> str:
    held = next(check.value for check in found.checks if check.name == "cavity_volume")
    is_flared = bowl_diameter(held) > 1.01 * ball_diameter
    return f"; the flared bowl holds {held:.0f} mL" if is_flared else ""


def _weakest(stresses: Stresses | None) -> Weakest | None:
    if stresses is None:
        return None
    spot = stresses.weakest
    return Weakest(spot.region, spot.case, spot.safety_factor, list(spot.position))
