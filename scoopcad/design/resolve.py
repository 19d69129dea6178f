"""From templates, a design file and flags to one validated design. Later sources win."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from scoopcad.design import derived, outlines, profiles, templates, units
from scoopcad.design.conflicts import refuse_conflicts
from scoopcad.design.diameter import read_ball_diameter
from scoopcad.design.layers import Entry, Layer, layer_of, parse_layer, read_layer
from scoopcad.design.parameters import PARAMETERS, SEARCH_KEYS, Design
from scoopcad.errors import InputError
from scoopcad.export.manifest import report_on

_BUILT_IN = "the template "
_BESIDE = "the report.json beside the pattern"

# A later source that gives a key also withdraws what earlier ones said in other words.
_REPLACES = {
    "claw_width": ("metaball_width",),
    "metaball_width": ("claw_width",),
    "contact": ("outlines", "contact_width", *SEARCH_KEYS),
    "outlines": ("contact", "contact_width", *SEARCH_KEYS),
}


@dataclass(frozen=True)
class Request:
    """A design, with what the report says about where it came from."""

    design: Design
    template: str
    diameter_reading: str
    drawing: str | None = None
    notes: tuple[str, ...] = ()
    files_read: tuple[Path, ...] = ()


def resolve(
    flags: Mapping[str, object], design_file: Path | None = None, cut_height: object = None
) -> Request:
    """`flags` may hold any key of a design file. `cut_height` is for a contact that is a solid."""
    from_flags = layer_of(flags)
    from_file = read_layer(design_file) if design_file else {}
    template, from_template, template_file = _template(_merge(from_file, from_flags))
    given = _merge(_built_in(templates.DEFAULT), from_template, from_file, from_flags)

    earlier = report_on(given["contact"].path("contact")) if "contact" in given else {}
    if earlier and given["ball_diameter"].origin.startswith(_BUILT_IN):
        given["ball_diameter"] = Entry(f"{earlier['ball_diameter_mm']:.10g} mm", _BESIDE)
    if cut_height is None and "contact" in given and _is_our_solid(given["contact"]):
        cut_height = earlier.get("contact_plane_z_mm")

    ball_diameter, reading = _ball_diameter(given["ball_diameter"])
    design = _validate(given, ball_diameter)
    drawing = outlines.drawn(given, design, cut_height)
    design = design.model_copy(update={"outlines": drawing.outlines})
    refuse_conflicts(design)

    notes = [*drawing.notes, *_pinned_sizes(from_file, from_flags, design)]
    notes += [
        f"{key} = {given[key].value} has no effect: {reason}."
        for key, reason in derived.unused_keys(design).items()
        if key in from_flags
    ]
    files = tuple(file for file in (design_file, template_file, drawing.file) if file)
    name = drawing.file.name if drawing.file else None
    return Request(design, template, reading, name, tuple(notes), files)


def _ball_diameter(entry: Entry) -> tuple[float, str]:
    try:
        millimetres, how = read_ball_diameter(entry.value)
    except InputError as error:
        raise entry.fault("ball_diameter", error) from None
    source = entry.origin or str(entry.value).strip()
    return millimetres, f"{millimetres:.4g} mm, read from {source}{f' ({how})' if how else ''}"


def _is_our_solid(contact: Entry) -> bool:
    return contact.path("contact").suffix in (".stl", ".step")


def _built_in(name: str) -> Layer:
    return parse_layer(templates.template_text(name), _BUILT_IN + name)


def _template(given: Layer) -> tuple[str, Layer, Path | None]:
    """The template's name, its values, and its file if it is the user's own."""
    entry = given.get("template", Entry(templates.DEFAULT))
    name = str(entry.value).strip().lower()
    if name in templates.template_names():
        return name, _built_in(name), None
    path = entry.path("template")
    if not path.suffix and not path.exists():
        known = ", ".join(templates.template_names())
        raise entry.fault("template", f"is not known; use one of {known}, or a TOML file's path")
    layer = read_layer(path)
    base = layer.get("template", Entry(templates.DEFAULT))
    if str(base.value).strip().lower() not in templates.template_names():
        raise base.fault("template", "must name a built-in template, since this file is a template")
    return path.name, _merge(_built_in(str(base.value)), layer), path


def _merge(*layers: Layer) -> Layer:
    merged: Layer = {}
    for layer in layers:
        for key in layer:
            for withdrawn in _REPLACES.get(key, ()):
                merged.pop(withdrawn, None)
        # A new process brings its own material, and the reverse, unless the old one suits it.
        if len({"process", "material"} & layer.keys()) == 1 and not _suit(merged | layer):
            merged.pop("material" if "process" in layer else "process", None)
        merged |= layer
    return merged


def _suit(given: Layer) -> bool:
    process, material = (
        str(given.get(key, Entry("")).value).strip().lower() for key in ("process", "material")
    )
    return process in profiles.PROCESSES and material in profiles.PROCESSES[process].materials


def _read(given: Layer, key: str, ball_diameter: float) -> Any:
    if key not in given:
        return None
    try:
        return PARAMETERS[key].kind.read(given[key].value, ball_diameter)
    except InputError as error:
        raise given[key].fault(key, error) from None


def _process_and_material(given: Layer, ball_diameter: float) -> tuple[str, str]:
    process, material = (_read(given, key, ball_diameter) for key in ("process", "material"))
    suited = (name for name, known in profiles.PROCESSES.items() if material in known.materials)
    process = process or next(suited, "fdm")
    materials = profiles.PROCESSES[process].materials
    if material and material not in materials:
        raise InputError(
            f"material = {material} does not go with process = {process}, for which we have "
            f"values of {' and '.join(materials)}; give only one of the two"
        )
    return process, material or materials[0]


def _validate(given: Layer, ball_diameter: float) -> Design:
    process, material = _process_and_material(given, ball_diameter)
    chosen: dict[str, object] = {"ball_diameter": ball_diameter}
    chosen |= {"process": process, "material": material}
    least_wall = _read(given, "limits.wall", ball_diameter) or profiles.PROCESSES[process].wall
    automatic = {
        "bowl.wall": profiles.default_wall(ball_diameter, material, least_wall),
        "claw.tip_width": _read(given, "limits.pin", ball_diameter)
        or profiles.PROCESSES[process].pin,
    }
    for key, value in automatic.items():
        if str(given[key].value).strip().lower() == "auto":
            chosen[key] = value
    given = given | {key: replace(given.get(key, Entry("")), value=chosen[key]) for key in chosen}

    tables: dict[str, Any] = {}
    for key in PARAMETERS.keys() & given.keys():
        table, _, name = key.rpartition(".")
        (tables.setdefault(table, {}) if table else tables)[name] = given[key].value
    try:
        return Design.model_validate(tables, context={"ball_diameter": ball_diameter})
    except ValidationError as errors:
        first = errors.errors()[0]
        key = ".".join(map(str, first["loc"]))
        raise given[key].fault(key, first.get("ctx", {}).get("error", first["msg"])) from None


def _pinned_sizes(from_file: Layer, from_flags: Layer, design: Design) -> list[str]:
    """A saved design holds every size, so none of them follows a flag. That can surprise."""
    wall = from_file.get("bowl.wall")
    if wall is None or "%" in str(wall.value) or units.tidy(wall.value) == "auto":
        return []
    changed = [
        key for key in ("ball_diameter", "process", "material", "template") if key in from_flags
    ]
    if not changed:
        return []
    return [
        f"The sizes in {wall.origin}, such as bowl.wall = {design.bowl.wall:g} mm, do not follow "
        f"the {' and '.join(changed)} that you gave. Delete those that should."
    ]
