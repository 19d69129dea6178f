"""The summary that a command prints."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from scoopcad.checks.check import Check, amount
from scoopcad.contact.figures import WearFigures
from scoopcad.design.profiles import USUAL_NOZZLE
from scoopcad.formats.filament import INFILL
from scoopcad.report.model import Report
from scoopcad.report.phrases import two_digits
from scoopcad.report.verdicts import (
    MODEL_CAVEAT,
    MODEL_HEADING,
    SOUNDNESS,
    answers,
    bound_of,
    change,
)

Row = tuple[str, RenderableType]
_LABEL_WIDTH = len("Will it scoop?")


def summary(report: Report, folder: Path, verbose: bool = False) -> RenderableType:
    """Unless it is `verbose`, a scoop's fits one screen. A pattern has only the model's figures."""
    is_brief = not verbose and bool(report.part or report.simulation)
    sections: list[RenderableType] = [_grid(_answer_rows(report))]
    checks = [check for check in report.checks if check.name not in SOUNDNESS]
    if is_brief:
        failed = [check for check in checks if not check.passed]
        sections.append(_grid([*_part_rows(report), *_check_rows(failed)]))
    else:
        sections.append(_grid([*_part_rows(report), *_detail_rows(report), *_check_rows(checks)]))
        heading = Text(MODEL_HEADING, "bold")
        sections.append(Group(heading, Text(MODEL_CAVEAT), _grid(_model_rows(report))))
    shown: list[RenderableType] = [Padding(section, (0, 0, 1, 0)) for section in sections]
    if report.files:
        rest = "For every check and figure, open report.html there, or add --verbose."
        shown.append(files_written([rest] if is_brief else [*report.files, "report.json"], folder))
        if report.part and not report.simulation:
            yours = "For your ice cream, add --probe ROD,READING, and --ice-cream soft if it curls."
            shown.append(Text(yours))
            shown.append(
                _unwrapped("To try it in ice cream:", f"scoopcad simulate {_quoted(folder)}")
            )
    return Group(*shown)


def files_written(names: Iterable[str], folder: Path) -> RenderableType:
    return Group(_unwrapped("Wrote", str(folder)), Text(", ".join(names)))


def _unwrapped(label: str, text: str) -> Text:
    """A path or a command stays on one line, so that it can be copied."""
    return Text.assemble((f"{label} ", "bold"), text, no_wrap=True, overflow="ignore")


def _quoted(folder: Path) -> str:
    if sys.platform != "win32":
        return shlex.quote(str(folder))
    return str(folder) if re.fullmatch(r"[\w.:\\-]+", str(folder)) else f'"{folder}"'


def _grid(rows: Iterable[Row]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold", min_width=_LABEL_WIDTH)
    grid.add_column(overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return grid


def _answer_rows(report: Report) -> Iterator[Row]:
    for answer in answers(report):
        yield answer.question, Text(answer.text, "yellow" if answer.is_warning else "")


def _part_rows(report: Report) -> Iterator[Row]:
    yield "Ball", report.ball_diameter_reading
    if part := report.part:
        size, material = " x ".join(f"{side:.0f}" for side in part.size_mm), part.material.upper()
        if part.filament_g is None:
            made = f"{part.mass_g:.0f} g of {material}, by {part.process.upper()}"
            yield "Part", f"{part.template}, {size} mm, {made}"
        else:
            nozzle = part.nozzle_mm or USUAL_NOZZLE
            yield "Part", f"{part.template}, {size} mm, for a {nozzle:g} mm nozzle"
            sliced = f"About {part.filament_g:.0f} g of {material} with {INFILL:.0%} infill"
            yield "Filament", f"{sliced}, or {part.mass_g:.0f} g solid"
        if part.fitted_mm is not None:
            sizes = ", ".join(f"{key} = {size:g} mm" for key, size in part.fitted_mm.items())
            yield "Fitted", sizes or "No size was changed."
    if report.claw_width:
        yield "Claw width", report.claw_width.message
    if probe := report.probe:
        span = f"between {probe.low_kpa:.3g} and {probe.high_kpa:.3g} kPa"
        yield "Ice cream", f"By the probe {probe.shear_strength_kpa:.3g} kPa, {span}"


def _detail_rows(report: Report) -> Iterator[Row]:
    part = report.part
    if part and part.opening_mm and part.tub_mm and part.tub_reach_mm is not None:
        tub = " x ".join(f"{side:g}" for side in part.tub_mm)
        reach = f"it scoops {part.tub_reach_mm:.0f} mm down in a tub of {tub} mm"
        yield "In use", f"A ball of {part.opening_mm:.0f} mm passes its opening, and {reach}."
    if (run := report.simulation) and run.grip and run.limits_kpa:
        force, wrist, forearm = vars(run.grip).values()
        moments = f"{wrist:.2g} N·m at the wrist and {forearm:.2g} N·m at the forearm"
        yield "At the grip", f"For each kPa: {force:.3g} N, {moments}"
        limits = sorted(run.limits_kpa.items(), key=lambda limit: limit[1])
        yield "Limits", ", ".join(f"{name} {two_digits(kpa)} kPa" for name, kpa in limits)


def _check_rows(checks: list[Check]) -> list[Row]:
    table = Table.grid(padding=(0, 2))
    for check in checks:
        table.add_row(
            Text("ok", "green") if check.passed else Text("warning", "bold yellow"),
            check.name.replace("_", " "),
            amount(check.value, check.unit),
            Text(bound_of(check), "dim"),
        )
    return [("Checks", table)] if checks else []


def _model_rows(report: Report) -> Iterator[Row]:
    energy, area = report.energy, amount(report.contact_area_mm2, "mm²")
    what = f"{report.claws} claw{'s' * (report.claws != 1)}" if report.claws else "A plain rim"
    source = f" from {report.source}" if report.source else ""
    yield "Contact", f"{what}{source}, touching {area} of ice cream"
    if report.claws:
        ring, rim = change(energy.force_vs_equal_area_ring), change(energy.force_vs_plain_rim)
        plain = f"the plain rim ({amount(energy.plain_rim_area_mm2, 'mm²')})"
        yield (
            "Pull to crack",
            f"{ring} than for a ring of equal area, and {rim} than for {plain}.",
        )
    yield "First event", report.wear.verdict
    yield from _force_rows(report.wear)
    built = (
        ""
        if energy.as_built_paper_ratio is None
        else f" ({energy.as_built_paper_ratio:.3f} as built)"
    )
    meaning = "the energy that a pull stores to crack the ball loose, over a thin ring's"
    yield "Paper ratio", f"{energy.paper_ratio:.3f}{built}: {meaning}."


def _force_rows(wear: WearFigures) -> Iterator[Row]:
    named = {
        "detach the ball": wear.detach_force_n,
        "start the ball's crack": wear.crack_force_n,
        "detach a chip": wear.chip_force_n,
        "start the chip's crack": wear.chip_crack_force_n,
        "plough": wear.plough_force_n,
        "press in": wear.press_force_n,
    }
    forces = [f"{what} {amount(force, 'N')}" for what, force in named.items() if force]
    if wear.adhesive_energy_j is not None:
        forces.append(f"adhesive energy {wear.adhesive_energy_j:.3g} J")
    if forces:
        yield "Forces", "; ".join(forces)
