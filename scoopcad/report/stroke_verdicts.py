"""The verdicts on a simulated stroke: does it scoop, and does the part hold in it?"""

from scoopcad.report.model import Report
from scoopcad.report.phrases import Answer, place_name, two_digits
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.report_fields import SimulationFigures

FULL_PORTION = 0.75  # of the bowl's volume. A stroke that carries less is easy for that alone.
_LEAST_PORTION = 0.1  # of the bowl's volume
LIMITS = {
    "force": "the hand's force",
    "wrist": "the wrist's strength",
    "forearm": "the forearm's torque",
    "part": "the part's strength",
}


def scoops(report: Report, run: SimulationFigures) -> Answer:
    question, kpa = "Will it scoop?", _known_kpa(run)
    if run.carried_share < _LEAST_PORTION:
        return Answer(question, f"No. {run.verdict}", True)
    if run.hardest_kpa is None or run.limited_by is None:
        return Answer(question, f"Not known, since the part's strength is not. {run.verdict}", True)
    hardest, limit = f"{two_digits(run.hardest_kpa)} kPa", LIMITS[run.limited_by]
    reach = f"up to a shear strength of {hardest}, where {limit} is the limit"
    if run.carried_share * run.passes < FULL_PORTION:
        reach += ", but not a full portion"
    settings = run.settings
    is_brittle = settings.ice_cream.tensile_over_strength < 1
    if settings.stroke == "drag" and is_brittle and settings.cell_mm > report.ball_diameter_mm / 35:
        reach += ". In brittle ice cream, a finer --cell moves that limit by about 20%"
    if kpa is None:
        return Answer(question, f"It scoops {reach}. {run.verdict} Measure yours with --probe.")
    is_too_hard = kpa > run.hardest_kpa
    text = f"{'No' if is_too_hard else 'Yes'}, at the ice cream's {kpa:.3g} kPa. It scoops {reach}."
    if (probe := report.probe) and probe.low_kpa <= run.hardest_kpa < probe.high_kpa:
        text += f" It is close: the probe allows {probe.low_kpa:.3g} to {probe.high_kpa:.3g} kPa."
    elif probe and not is_too_hard:
        text += f" That covers the probe's whole range, up to {probe.high_kpa:.3g} kPa."
    text += f" {run.verdict}"
    if not probe and 1e3 * kpa == ICE_CREAMS["soft"].shear_strength_pa:
        text += " That strength is only a published value. Measure yours with --probe."
    return Answer(question, text, is_too_hard)


def holds(run: SimulationFigures) -> Answer:
    question, spot, limits, kpa = "Will it hold?", run.weakest, run.limits_kpa, _known_kpa(run)
    if spot is None or limits is None:
        return Answer(question, "Not known in this stroke, which gave no stresses.", True)
    where = f"in {place_name(spot.place)}"
    if kpa is not None:
        is_weak, factor = kpa > limits["part"], two_digits(spot.safety_factor_at_1_kpa / kpa)
        text = f"In this stroke at {kpa:.3g} kPa, its lowest safety factor is {factor}, {where}."
        return Answer(question, f"{'Not safely' if is_weak else 'Yes'}. {text}", is_weak)
    text = f"In this stroke, up to a shear strength of {two_digits(limits['part'])} kPa."
    if run.limited_by == "part":
        of_hand = min(limit for name, limit in limits.items() if name != "part")
        falls = f"its safety factor falls to {two_digits(spot.safety_factor_at_1_kpa / of_hand)}"
        text += f" In harder ice cream a hand can overload it: {falls}, {where}."
        return Answer(question, text)
    return Answer(question, f"{text} The hand reaches its limit first.")


def _known_kpa(run: SimulationFigures) -> float | None:
    pascals = run.settings.ice_cream.shear_strength_pa
    return pascals and pascals / 1e3
