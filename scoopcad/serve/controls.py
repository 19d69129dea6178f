"""The page's controls, which follow from the parameters' declarations."""

from typing import Any

from scoopcad.design import units
from scoopcad.design.kinds import Choice, File, Kind, Number, Quantity, Switch
from scoopcad.design.parameters import CLAWS, DECLARED, SCOOPED, SIMULATION_KEYS
from scoopcad.request.templates import RECOMMENDED, template_names, template_summary

# The page has a place of its own for each of these. Any other group is a collapsible section.
FIRST, DRAWING, SIMULATION = "first", "drawing", "trial"
_FIRST_KEYS = (
    *("template", "ball_diameter", "printer", "nozzle", "material"),
    *("ice_cream", "shear_strength", "probe"),
)
# Where a key's or a table's own name would be unclear, or would also be another's.
_LABELS = {"claws": "Number of claws", "probe": "Kitchen probe", "ice_cream": "Behaviour"}
_GROUPS = {CLAWS: "Contact pattern", "Claw": "Claw shape", SCOOPED: "Ice cream properties"}
DRAWING_KEYS = ("contact_width", "contact_centre")
# No path is taken from the browser. The two exceptions are a template's name and a position.
KEYS = tuple(
    key
    for key, parameter in DECLARED.items()
    if not isinstance(parameter.kind, File) or key in ("template", "contact_centre")
)
_MAX_SLIDER_RANGE = 5000  # a longer range of plain numbers, such as the seed's, is no use on one


def controls() -> list[dict[str, Any]]:
    described, group = [], CLAWS
    for key in KEYS:
        kind, meaning, _, flag = DECLARED[key]
        table = key.rpartition(".")[0]
        # A key with no flag is grouped with the one declared before it.
        group = table.capitalize() or ((flag.panel or CLAWS) if flag else group)
        control = {
            "key": key,
            "label": label_of(key),
            "group": _fixed_group(key) or _GROUPS.get(group, group),
            "help": meaning,
            "range": kind.describe(),
            "example": flag.example if flag else "",
        }
        described.append(control | _widget(key, kind))
    return described


def label_of(key: str) -> str:
    return _LABELS.get(key) or key.rpartition(".")[2].replace("_", " ").capitalize()


def _fixed_group(key: str) -> str | None:
    if key in DRAWING_KEYS:
        return DRAWING
    if key in _FIRST_KEYS:
        return FIRST
    return SIMULATION if key in (*SIMULATION_KEYS, "tub") else None


def _widget(key: str, kind: Kind) -> dict[str, Any]:
    if key == "template":  # the recommended one is first
        names = dict.fromkeys([RECOMMENDED, *template_names()])
        return {"templates": {name: template_summary(name) for name in names}}
    if isinstance(kind, Choice):
        return {"choices": list(kind.names)}
    if isinstance(kind, Switch):
        return {"choices": ("true", "false")}
    if key in DRAWING_KEYS:
        return {}
    if isinstance(kind, Quantity) and kind.unit_table in (units.LENGTH, units.ANGLE):
        return {"slider": {"low": kind.low, "high": kind.high, "unit": kind.unit, "whole": False}}
    if isinstance(kind, Number) and kind.high - kind.low < _MAX_SLIDER_RANGE:
        return {"slider": {"low": kind.low, "high": kind.high, "unit": "", "whole": kind.whole}}
    return {}
