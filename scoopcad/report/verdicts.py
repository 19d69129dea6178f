"""The verdicts that every view leads with: will it print, will it hold, and will it scoop?"""

import re

from scoopcad.checks.check import Check, amount
from scoopcad.design.printers import PRINTERS
from scoopcad.report import stroke_verdicts
from scoopcad.report.demands import Demand, checked_loads, demands
from scoopcad.report.model import PartFigures, Report, Weakest
from scoopcad.report.phrases import Answer, place_name, two_digits
from scoopcad.request.templates import RECOMMENDED, template_names

# No part is delivered that fails one of these.
SOUNDNESS = {
    *("watertight", "one_body", "consistent_winding", "section_overlap", "section_pieces"),
    *("extent", "step_solid", "step_volume"),
}
_OF_PRINTING = {
    *("thinnest_wall", "smallest_claw", "smallest_tip", "smallest_gap"),
    *("overhang_area", "bed_fit"),
}

# Every view puts the figures of the paper's model under this heading and caveat.
MODEL_HEADING = "The paper's elastic model"
MODEL_CAVEAT = (
    "These figures compare the pulls at which an elastic solid cracks. They do not predict whether "
    "a scoop lifts ice cream, or with what force: in the simulation, such a pull lifts none."
)


def answers(report: Report) -> list[Answer]:
    part, run = report.part, report.simulation
    if part is None:
        if run:  # of a part that was given as a file
            return [stroke_verdicts.holds(run), stroke_verdicts.scoops(report, run)]
        return [Answer("What next?", "This is the contact pattern alone. `build` makes the scoop.")]
    holds = _holds(report, part)
    scoops = stroke_verdicts.scoops(report, run) if run else _scoops(report, part)
    if part.template != RECOMMENDED and part.template in template_names():
        pointer = f"To serve ice cream, print `--template {RECOMMENDED}`."
        scoops = scoops._replace(text=f"{scoops.text} {pointer}")
    return [_prints(report, part), holds, scoops, _next(report, part, holds, scoops)]


def bound_of(check: Check) -> str:
    """Such as "at least 2"."""
    side = re.search(r"(?:\(|must be )(at least|at most|exactly) ", check.message)
    return f"{side[1] if side else 'at least'} {amount(check.limit, check.unit)}"


def change(ratio: float) -> str:
    percent = round(100 * (ratio - 1))
    return f"{abs(percent):,}% {'more' if percent > 0 else 'less'}"


def _prints(report: Report, part: PartFigures) -> Answer:
    failed = [name.replace("_", " ") for name in report.failed_checks if name in _OF_PRINTING]
    if failed:
        return Answer("Will it print?", f"Not as it is: see {' and '.join(failed)}.", True)
    bed = f"the {part.printer}" if part.printer in PRINTERS else "the bed"
    if part.handle_shortened_mm:
        wanted, length = part.handle_shortened_mm
        text = f"Yes. To fit {bed}, its handle was shortened from {wanted:.4g} to {length:.4g} mm."
        return Answer("Will it print?", text)
    return Answer("Will it print?", f"Yes. It is one watertight body, and it fits {bed}.")


def _holds(report: Report, part: PartFigures) -> Answer:
    question, spot = "Will it hold?", part.weakest
    if spot is None:
        return Answer(question, "Not known: the finite elements failed.", True)
    if part.hand_moments_n_m:
        return Answer(question, *_holds_the_hand(report, part, spot))
    checked = [Demand(case, load, load) for case, load in checked_loads(part).items() if load]
    *others, last = map(str, checked)
    loads = f"{', '.join(others)} or {last}" if others else f"{last} alone"
    basis = (
        f"For {loads}, its lowest safety factor is {spot.safety_factor:.3g}, "
        f"in {place_name(spot.place)} under the {spot.load}."
    )
    factors = [check for check in report.checks if check.name.endswith("_safety_factor")]
    is_weak, overload = not all(check.passed for check in factors), ""
    # Stress is linear in the load, and no load has a lower factor than the weakest place's.
    worst = next(iter(demands(report, part)), None)
    if worst and worst.ratio > max(spot.safety_factor / factors[0].limit, 1):
        overload = f"Pressed in and pulled, it takes {worst}, which was not checked."
        if worst.checked:
            factor = two_digits(spot.safety_factor / worst.ratio)
            overload = f"Pressed in and pulled, it takes {worst}: its factor may fall to {factor}."
    if report.simulation:
        _, text, fails = stroke_verdicts.holds(report.simulation)
        if is_weak:
            return Answer(question, f"Not safely. {basis} {text.removeprefix('Yes. ')}", True)
        return Answer(question, f"{text} {overload}".rstrip(), fails)
    if is_weak or overload:
        return Answer(question, " ".join(filter(None, ("Not safely.", overload, basis))), True)
    if report.wear.material.shear_strength_pa is not None:
        return Answer(question, f"Yes. {basis}")
    doubt = "Hard ice cream may take far more: `scoopcad simulate` finds the limit."
    return Answer(question, f"Yes, under assumed loads. {basis} {doubt}")


def _holds_the_hand(report: Report, part: PartFigures, spot: Weakest) -> tuple[str, bool]:
    """The text, and whether it warns."""
    is_weak = any(name.endswith("_safety_factor") for name in report.failed_checks)
    text = (
        f"At a hand's full strength, in any direction, its lowest safety factor is "
        f"{spot.safety_factor:.3g}, in {place_name(spot.place)}."
    )
    chips = part.chip_load_n and two_digits(part.chip_load_n)
    nuts = f" But one hard point, such as a nut, can chip its edge at {chips} N." if chips else ""
    if (run := report.simulation) and not is_weak:
        _, stroke, fails = stroke_verdicts.holds(run)
        if fails or run.limited_by == "part":  # a cut loads the edge more than the checks did
            return stroke + nuts, fails
    return f"{'Not safely.' if is_weak else 'Yes.'} {text}{nuts}", is_weak


def _scoops(report: Report, part: PartFigures) -> Answer:
    question, text = "Will it scoop?", "`scoopcad simulate` tries it."
    largest = max(demands(report, part), key=lambda demand: demand.asked, default=None)
    if largest and part.hand_force_n and largest.asked > part.hand_force_n:
        limit = f"it takes {largest}, more than a hand's {amount(part.hand_force_n, 'N')}"
        return Answer(question, f"Not if pressed in and pulled: {limit}. {text}", True)
    return Answer(question, f"Not known yet. {text}")


def _next(report: Report, part: PartFigures, holds: Answer, scoops: Answer) -> Answer:
    question = "What next?"
    if report.failed_checks:
        return Answer(question, "Do not print it yet: see the warnings.")
    if holds.is_warning:
        return Answer(question, "Do not print it for this ice cream. It could break in your food.")
    if part.slicing is None:
        text = "Print scoop.stl or scoop.3mf, solid."
    else:
        text = "Print scoop.3mf or scoop.stl as it lies, without supports."
        text += f" Some slicers drop the 3MF's settings. {part.slicing}"
    text += " A print is not food-safe as it comes."
    if scoops.is_warning:
        text = f"Try another stroke or template, or softer ice cream. To make it anyway: {text}"
    return Answer(question, text)
