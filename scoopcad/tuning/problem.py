"""What is searched: the starting design, its variables, the ice creams and the cells."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from scoopcad.design.kinds import Number, Quantity
from scoopcad.design.parameters import PARAMETERS, Design
from scoopcad.design.strokes import DEEPEST_CUT
from scoopcad.design.tune_variables import TuneVariable
from scoopcad.errors import InputError
from scoopcad.formats.manifest import digest
from scoopcad.heads import head_of
from scoopcad.request.resolve import Request, resolve
from scoopcad.request.simulation_setup import ice_cream_of, stroke_of
from scoopcad.request.sources import layer_of
from scoopcad.request.templates import RECOMMENDED
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.run_sizing import CELLS_ACROSS_RIBBON, check_run_size
from scoopcad.sweeps.cases import fingerprint

CUT_DEPTH = "cut_depth"
SEARCH_CELLS = 18  # across the ball; a run takes a third as long as on the default cells
_DEEPEST_SEARCHED = 0.3  # ball diameters; a tight tub may still make the cut deeper
_USUAL_DEPTH = 0.22  # likewise, about that of a drag whose depth is not given

Values = dict[str, float]


@dataclass(frozen=True)
class Problem:
    """The design of `start` has its `cell` as the user gave it, and the search's is `cell`."""

    start: Request
    variables: tuple[TuneVariable, ...]
    ice_creams: tuple[str, ...]
    cell: float
    seed: int

    @property
    def fine_cell(self) -> float:
        return finer(self.cell)

    @property
    def first_point(self) -> list[float]:
        """The start's place in the unit cube of the variables."""
        design = self.start.design
        design = replace(design, cut_depth=design.cut_depth or _USUAL_DEPTH * design.ball_diameter)
        return [one.share_of(design.value(one.key)) for one in self.variables]

    @property
    def fingerprint(self) -> str:
        """A hash of all that decides the course of the search. The budget only ends it."""
        design = fingerprint(self.start.design, "simulate", False)
        return digest(json.dumps([design, self.variables, self.ice_creams, self.seed]).encode())

    def design(self, values: Values) -> Design:
        sizes = {key: _typed(key, value) for key, value in values.items()}
        depth = sizes.pop(CUT_DEPTH, self.start.design.cut_depth)
        return replace(self.start.design.with_sizes(sizes), cut_depth=depth)


def pose_problem(flags: Mapping[str, object], design_file: Path | None) -> Problem:
    """The template or the design file is the start. A key in `flags` is held at its value."""
    given = layer_of(flags)
    if design_file is None and "template" not in given:
        flags = {**flags, "template": RECOMMENDED}
    request = resolve(flags, design_file)
    design = replace(request.design, seed=0)  # which here is the search's, and shapes no part
    _require_tunable(design, request.fit)

    cell = design.cell or design.ball_diameter / SEARCH_CELLS
    ice_creams = (design.ice_cream,) if "ice_cream" in given else tuple(ICE_CREAMS)
    for name in ice_creams:
        ice_cream = ice_cream_of(replace(design, ice_cream=name))
        for size in (cell, finer(cell)):
            check_run_size(design.ball_diameter, ice_cream, stroke_of(design), size)

    head = head_of(design)
    held = {*given, *head.unused_keys()}
    every = map(_within_limits, (*head.tune_variables(), _cut_depth(design, cell)))
    variables = tuple(one for one in every if one.key not in held and one.low < one.high)
    if not variables:
        raise InputError("every variable is held by a flag, so nothing is left to tune")
    start = replace(request, design=design, wanted_length=None)
    return Problem(start, variables, ice_creams, cell, request.design.seed)


def finer(cell: float) -> float:
    return float(f"{cell / 2:.3g}")


def _typed(key: str, value: float) -> float:
    """As a design file gives it, so that a value hashes alike before and after it is stored."""
    kind = PARAMETERS[key].kind
    return round(value) if isinstance(kind, Number) and kind.whole else float(value)


def _require_tunable(design: Design, fit: bool) -> None:
    head = head_of(design)
    if not head.tune_variables():
        start = f"start from --template {RECOMMENDED}"
        raise InputError(f"bowl.rim = {design.bowl.rim} has no shape to tune; {start}")
    if (stroke := design.stroke or head.default_stroke) != "drag":
        raise InputError(f"only a drag can be tuned, but stroke = {stroke}; leave that out")
    if fit:
        raise InputError("tune sizes the part itself; leave out fit")


def _within_limits(variable: TuneVariable) -> TuneVariable:
    """So that a design file can hold any value that is found."""
    kind = PARAMETERS[variable.key].kind
    assert isinstance(kind, Quantity | Number)
    return variable._replace(low=max(variable.low, kind.low), high=min(variable.high, kind.high))


def _cut_depth(design: Design, cell: float) -> TuneVariable:
    """A ribbon that the cells do not resolve would have a force that cannot be trusted."""
    ball, thinnest = design.ball_diameter, math.ceil(CELLS_ACROSS_RIBBON * cell * 10 - 1e-6) / 10
    depth = design.cut_depth or DEEPEST_CUT * ball
    if depth < thinnest:
        raise InputError(
            f"cells of {cell:.3g} mm are too coarse for a cut that is {depth:.3g} mm deep; "
            f"use --cell {0.95 * depth / CELLS_ACROSS_RIBBON:.2g} or less"
        )
    deepest = min(max(_DEEPEST_SEARCHED * ball, 1.3 * thinnest), DEEPEST_CUT * ball)
    return TuneVariable(CUT_DEPTH, thinnest, math.floor(10 * deepest) / 10, 0.1)
