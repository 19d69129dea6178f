"""From a design and its contact pattern to the blueprint of the whole scoop."""

from dataclasses import dataclass

import numpy as np

from scoopcad.contact.pattern import Pattern
from scoopcad.design.parameters import Design
from scoopcad.errors import InputError
from scoopcad.solid.blueprint import Blueprint, Loft, Skin
from scoopcad.solid.bowl import Bowl
from scoopcad.solid.handle import handle_hollows, handle_loft
from scoopcad.solid.roots import Root
from scoopcad.solid.seats import seat_claws
from scoopcad.solid.tips import Prong, shape_prong

MOST_CLAWS = 200


@dataclass(frozen=True)
class Plan:
    """A blueprint, and the heights by which the finished part is checked."""

    blueprint: Blueprint
    bowl: Bowl
    contact_z: float
    top_z: float


def plan_scoop(design: Design, pattern: Pattern) -> Plan:
    bowl = Bowl.of(design)
    if design.bowl.rim == "plain":
        # Just under its rounded edge, the rim has the wall's full width.
        claws, contact_z, top_z = list[Loft](), bowl.rim_z - 0.7 * bowl.edge_radius, bowl.rim_z
    else:
        claws, contact_z = _claws(design, pattern, bowl)
        top_z = max(float(claw.skins[0].bands[-1].poles[..., 2].max()) for claw in claws)
    lofts = (handle_loft(design.handle, bowl), *claws)
    hollows = (bowl.cavity(), *handle_hollows(design.handle, bowl))
    return Plan(Blueprint(bowl.blank(), lofts, hollows), bowl, round(contact_z, 6), top_z)


def _claws(design: Design, pattern: Pattern, bowl: Bowl) -> tuple[list[Loft], float]:
    if len(pattern.outlines) > MOST_CLAWS:
        raise InputError(
            f"the pattern has {len(pattern.outlines)} separate claws, over the limit of "
            f"{MOST_CLAWS}; join them, or remove the specks"
        )
    claw = design.claw
    prongs = [
        shape_prong(outline, pattern.describe(index), claw, design.ball_diameter)
        for index, outline in enumerate(pattern.outlines)
    ]
    roots = [Root(seat, bowl, claw) for seat in seat_claws(pattern, prongs, bowl)]
    height = max(claw.standoff - claw.shank / 2, 0.1 * bowl.radius)
    for root in roots:
        height = root.least_height(height)
    height = float(np.ceil(height * 100 - 1e-6) / 100)
    bottom = bowl.rim_z + height

    def skins(prong: Prong, start: float) -> tuple[Skin, ...]:
        return tuple(
            Skin(loop.breaks, prong.bands(index, start, bottom + claw.shank))
            for index, loop in enumerate(prong.loops)
        )

    lofts = []
    for root in roots:
        first, bands = root.seat.claws[0], root.bands(height)
        if root.seat.is_claw:
            (skin,) = skins(prongs[first], bottom)
            lofts.append(Loft(pattern.describe(first), (Skin(skin.breaks, (*bands, *skin.bands)),)))
            continue
        pairs = zip(root.seat.loops, bands, strict=True)
        bracket = tuple(Skin(loop.breaks, (band,)) for loop, band in pairs)
        lofts.append(Loft(f"the bracket of {pattern.describe(first)}", bracket))
        # Sunk into the bracket, since faces that only touch do not join reliably.
        sunk = bottom - 0.03 * height
        lofts += [
            Loft(pattern.describe(index), skins(prongs[index], sunk)) for index in root.seat.claws
        ]
    return lofts, bottom + claw.shank / 2
