"""Parsing the ball's diameter: a length, a volume, a disher number, or the paper's unit."""

from scoopcad.design import units
from scoopcad.errors import InputError

SMALLEST_MM = 20.0
LARGEST_MM = 500.0
# A scoop's ounces are fluid ounces.
_VOLUMES = {name.lower(): ml for name, ml in units.VOLUME.items()} | {"oz": units.VOLUME["floz"]}


def read_ball_diameter(value: object) -> tuple[float, str]:
    """The diameter in millimetres, and how it was read, unless that is plain to see."""
    text = units.tidy(value)
    limits = f"the ball must be from {SMALLEST_MM:g} to {LARGEST_MM:g} mm"
    try:
        diameter, how = _millimetres(text)
    except InputError as error:
        raise InputError(f"{error} ({limits})") from None
    if not SMALLEST_MM <= diameter <= LARGEST_MM:
        meaning = f"{diameter:.10g} mm{f' ({how})' if how else ''}"
        raise InputError(f"means {meaning}, but {limits}; {_likely_intent(text)}")
    return diameter, how


def _millimetres(text: str) -> tuple[float, str]:
    if text.startswith("#"):
        size = units.number(text[1:])
        if size <= 0:
            raise InputError("is not a disher size; these are positive, such as #16")
        return units.disher_diameter(size), f"a disher that holds 1/{size:g} US quart"
    if (scaled := units.in_paper_units(text)) is not None:
        return scaled, f"the paper's unit is {units.PAPER_UNIT_MM:g} mm"
    amount, unit = units.split(text)
    if unit in _VOLUMES:
        if amount <= 0:
            raise InputError("is not a volume; these are positive, such as 2 tbsp")
        millilitres = amount * _VOLUMES[unit]
        return units.bowl_diameter(millilitres), f"a hemisphere that holds {millilitres:.4g} mL"
    try:
        return units.quantity(text, units.LENGTH), ""
    except InputError as error:
        raise InputError(f"{error}, or the bowl's volume in {', '.join(units.VOLUME)}") from None


def _likely_intent(text: str) -> str:
    amount, unit = (0.0, "#") if text.startswith("#") else units.split(text)
    guesses = [
        f"{amount:g}{name}"
        for name in ("m", "in", "cm")
        if not unit and SMALLEST_MM <= amount * units.LENGTH[name] <= LARGEST_MM
    ]
    return f"did you mean {' or '.join(guesses)}?" if guesses else "try 60mm, 2.25in or #16"
