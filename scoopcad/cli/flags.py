"""The flags that several commands share. Each is the design key of the same name."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from scoopcad.errors import InputError

Command = Callable[..., None]
Flags = dict[str, object]

_CLAWS, _PRINT, _SCOOPED = "Claws", "Printing", "Scooped material, for forces in newtons"
_SEARCH, _OUTPUT = "Search", "Output"

# For each key: its placeholder, its panel in --help, and its help.
_FLAGS: dict[str, tuple[str, str | None, str]] = {
    "ball_diameter": (
        "SIZE",
        None,
        "Such as 60mm (the default), 2.25in or '#16'. A bare number below 1 is in the paper's "
        "unit of 200 mm, so 0.3 is 60 mm.",
    ),
    "claws": ("N", None, "From 2 to 12; 3 by default."),
    "template": ("NAME", None, "classic (the default), compact, head, plain, or a TOML file."),
    "material": ("NAME", None, "petg (the default), pla, pa12, resin or 316l."),
    "claw_width": ("SIZE", _CLAWS, "Width of one claw, such as 12mm or 20% of the ball, or auto."),
    "method": ("NAME", _CLAWS, "swarm (the default), or freeform for claws outside the ball."),
    "contact": ("FILE", _CLAWS, "Build drawn claws from SVG, DXF, PNG or NPY, with no search."),
    "contact_width": ("SIZE", _CLAWS, "Width that a PNG or NPY covers; else the paper's square."),
    "process": ("NAME", _PRINT, "fdm (the default), sla, sls or metal."),
    "bed": ("XxYxZ", _PRINT, "The printer's build volume, such as 220x220x250."),
    "mesh_tolerance": ("SIZE", _PRINT, "Largest distance of the mesh from the solid, in mm."),
    "load": ("FORCE", _PRINT, "Design pull; 100N on a 60 mm ball by default."),
    "modulus": ("STRESS", _SCOOPED, "Young's modulus, such as 5MPa."),
    "poisson": ("RATIO", _SCOOPED, "Poisson's ratio; 0.3 by default."),
    "surface_energy": ("ENERGY", _SCOOPED, "Such as 2J/m2."),
    "tensile_strength": ("STRESS", _SCOOPED, "Such as 80kPa."),
    "shear_strength": ("STRESS", _SCOOPED, "Such as 200kPa."),
    "seed": ("N", _SEARCH, "The same seed gives the same part; 0 by default."),
    "grid": ("N", _SEARCH, "Pixels across the paper's square; 256 by default."),
    "particles": ("N", _SEARCH, "200 by default."),
    "steps": ("N", _SEARCH, "50 by default."),
    "restarts": ("N", _SEARCH, "Independent runs of the swarm; 1 by default."),
    "metaballs": ("N", _SEARCH, "60 by default, adjusted to divide among the claws."),
}
ALL = tuple(_FLAGS)
FOR_PATTERN = tuple(key for key in ALL if key not in ("bed", "mesh_tolerance"))
FOR_ANALYSIS = ("ball_diameter", "contact_width", *(k for k in ALL if _FLAGS[k][1] == _SCOOPED))

DesignFile = Annotated[
    Path | None,
    typer.Argument(metavar="DESIGN.toml", help="A design file. Flags override it."),
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder for the results; by default under outputs/."),
]
Json = Annotated[
    bool,
    typer.Option("--json", metavar="", help="Print the report as JSON.", rich_help_panel=_OUTPUT),
]
Quiet = Annotated[
    bool,
    typer.Option(
        "--quiet", metavar="", help="Print only warnings and errors.", rich_help_panel=_OUTPUT
    ),
]
Strict = Annotated[
    bool,
    typer.Option("--strict", metavar="", help="Fail if any check warns.", rich_help_panel=_PRINT),
]
_Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Any key of a design file, such as bowl.wall=4mm. May be repeated.",
        rich_help_panel="Any other parameter",
    ),
]


def design_flags(keys: tuple[str, ...]) -> Callable[[Command], Command]:
    """Give a command these flags and --set. It gets them as text in its parameter `flags`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def collect(assignments: list[str] | None, **given: Any) -> None:
            flags = {key: value for key in keys if (value := given.pop(key)) is not None}
            command(flags=_with_assignments(flags, assignments or []), **given)

        added = {key: _option(key) for key in keys} | {"assignments": _Assignments}
        own = inspect.signature(command).parameters
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [
            *(
                inspect.Parameter(key, keyword, default=None, annotation=added[key])
                for key in added
            ),
            *(own[name].replace(kind=keyword) for name in own if name != "flags"),
        ]
        # Typer reads a command's options from these two.
        vars(collect)["__signature__"] = inspect.Signature(parameters)
        collect.__annotations__ = {one.name: one.annotation for one in parameters}
        return collect

    return decorate


def _option(key: str) -> object:
    metavar, panel, text = _FLAGS[key]
    return Annotated[str | None, typer.Option(metavar=metavar, help=text, rich_help_panel=panel)]


def _with_assignments(flags: Flags, assignments: list[str]) -> Flags:
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {assignment} has no value; write it as in bowl.wall=4mm")
        if key in flags:
            raise InputError(f"'{key}' is given twice; keep one")
        flags[key] = value
    return flags
