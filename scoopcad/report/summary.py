"""The few lines with which a command ends."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from scoopcad.checks.check import amount

Report = dict[str, Any]
Row = tuple[str, RenderableType]

# A delivered part has passed these, so they share a line.
_SOUNDNESS = {
    *("watertight", "one_body", "consistent_winding", "section_overlap", "section_pieces"),
    *("extent", "step_solid", "step_volume"),
}
_FORCES = {
    "detach_force_n": "detach the ball",
    "crack_force_n": "start the ball's crack",
    "chip_force_n": "detach a chip",
    "chip_crack_force_n": "start the chip's crack",
    "plough_force_n": "plough",
}


def summary(report: Report, folder: Path) -> RenderableType:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold")
    grid.add_column(overflow="fold")
    for row in (*_pattern_rows(report), *_wear_rows(report["wear"]), *_part_rows(report)):
        grid.add_row(*row)
    return Group(grid, "", files_written(report, folder)) if "files" in report else grid


def files_written(report: Report, folder: Path) -> RenderableType:
    # The path is never wrapped, so that it can be copied.
    where = Text.assemble(("Wrote ", "bold"), str(folder), no_wrap=True, overflow="ignore")
    return Group(where, Text(", ".join([*report["files"], "report.json"])))


def _pattern_rows(report: Report) -> Iterator[Row]:
    energy, area = report["energy"], amount(report["contact_area_mm2"], "mm²")
    yield "Ball", report["ball_diameter_reading"]
    what = (
        f"{report['claws']} claw{'s' * (report['claws'] != 1)}"
        if report["claws"]
        else "a plain rim"
    )
    source = f" from {report['source']}" if "source" in report else ""
    ratio = f"paper ratio {energy['paper_ratio']:.3f}"
    if "as_built_paper_ratio" in energy:
        ratio += f" ({energy['as_built_paper_ratio']:.3f} as built)"
    yield "Contact", f"{what}{source}, {area}, {ratio}"
    if auto := report.get("claw_width"):
        yield "Width", auto["message"]
    if report["claws"]:
        rim = f"the plain rim ({amount(energy['plain_rim_area_mm2'], 'mm²')})"
        for label, key, ring in (
            ("Model", "equal_area_ring", "a ring of equal area"),
            ("", "plain_rim", rim),
        ):
            gains = (energy[f"vs_{key}"] - 1, energy[f"force_vs_{key}"] - 1)
            yield label, f"{gains[0]:+z.0%} energy, {gains[1]:+z.0%} force against {ring}"


def _wear_rows(wear: Report) -> Iterator[Row]:
    forces = [f"{what} {amount(wear[key], 'N')}" for key, what in _FORCES.items() if wear[key]]
    if wear["adhesive_energy_j"] is not None:
        forces.append(f"adhesive energy {wear['adhesive_energy_j']:.3g} J")
    if forces:
        yield "Forces", "; ".join(forces)
    yield "Wear", wear["verdict"]


def _part_rows(report: Report) -> Iterator[Row]:
    if "part" not in report:
        return
    part, checks = report["part"], {check["name"]: check for check in report["checks"]}
    size = " x ".join(f"{side:.0f}" for side in part["size_mm"])
    made = f"{part['material'].upper()} by {part['process'].upper()}"
    yield (
        "Part",
        f"{part['template']}, {size} mm, {made}, for a pull of {part['design_load_n']:.4g} N",
    )
    overlap = checks["section_overlap"]["value"]
    yield "Sound", f"watertight, one body, valid STEP, section overlap {overlap:.3f}"
    table = Table.grid(padding=(0, 2))
    for name, check in checks.items():
        if name not in _SOUNDNESS:
            table.add_row(
                Text("ok", "green") if check["passed"] else Text("FAILED", "bold red"),
                name.replace("_", " "),
                amount(check["value"], check["unit"]),
                Text(f"limit {amount(check['limit'], check['unit'])}", "dim"),
            )
    yield "Checks", table
