"""Every parameter of a design. Lengths are in millimetres and stresses in Pa."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from optimizer import paper
from scoopcad.design import diameter, units
from scoopcad.design.kinds import (
    Bed,
    Choice,
    ClawWidth,
    Kind,
    Number,
    Quantity,
    Switch,
    length,
    stress,
)
from scoopcad.design.profiles import MATERIALS, PROCESSES

WHOLE = Number(whole=True)
Ring = tuple[tuple[float, float], ...]


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)


class Bowl(Table):
    rim: Annotated[str, Choice(("claws", "plain"))]
    """Whether the rim carries claws."""
    wall: Annotated[float, length(0.3, 100)]
    """Thickness of the wall and the floor, and width of the rim."""
    foot_diameter: Annotated[float, length(2, 600)]
    """Least diameter of the flat foot; it grows if the bowl would need supports."""


class Claw(Table):
    standoff: Annotated[float, length(1, 500)]
    """Least height of the contact plane above the rim; it grows if the roots need room."""
    shank: Annotated[float, length(0.5, 200)]
    """Length of the exact section, centred on the contact plane."""
    tip_angle: Annotated[float, Quantity(20, 150, units.ANGLE)]
    """Included angle from the shank to the tip's end."""
    tip_lean: Annotated[float, Number(0, 0.9)]
    """Where the tip ends, from over the claw's centre (0) to over its inner edge (1)."""
    tip_width: Annotated[float, length(0.2, 100)]
    """Width of the tip's flat end."""
    rib: Annotated[float, length(0.3, 100)]
    """Least distance by which a root stands out from the bowl."""
    flare: Annotated[float, length(0, 200)]
    """How far a root spreads along the rim, on each side."""


class Handle(Table):
    style: Annotated[str, Choice(("grip", "socket"))]
    """A rounded grip, or a stub with a bore."""
    length: Annotated[float, length(20, 1000)]
    """From the bowl's outside to the handle's end."""
    width: Annotated[float, length(10, 150)]
    """Width of the grip or the stub."""
    height: Annotated[float, length(10, 150)]
    """Height of the grip or the stub above the bed."""
    neck_length: Annotated[float, length(8, 500)]
    """The part of the length over which the neck swells into the grip."""
    neck_width: Annotated[float, length(4, 150)]
    """Width of the neck at its waist."""
    neck_height: Annotated[float, length(4, 150)]
    """Height of the neck at its waist."""
    hole_diameter: Annotated[float, length(0, 100)]
    """The hanging hole, or the screw hole across a socket; 0 for none."""
    knuckle_clearance: Annotated[float, length(0, 200)]
    """Least room between the grip and the contact plane; a small bowl is raised to keep it."""
    socket_diameter: Annotated[float, length(2, 100)]
    """Bore of the socket, fit allowance included."""
    socket_depth: Annotated[float, length(5, 500)]
    """Depth of the socket."""


class Limits(Table):
    safety_factor: Annotated[float, Number(1, 100)]
    """Least safety factor under the design load."""
    mass: Annotated[float, Quantity(1, 1e7, units.MASS)]
    """Largest mass of the solid part."""
    wall: Annotated[float | None, length(0.05, 50)] = None
    """Thinnest wall, in place of the process's."""
    pin: Annotated[float | None, length(0.2, 50)] = None
    """Finest free-standing feature, in place of the process's."""
    gap: Annotated[float | None, length(0.01, 50)] = None
    """Narrowest gap, in place of the process's."""
    strength: Annotated[float | None, stress(1e5, 1e10)] = None
    """Strength along the layers, in place of the material's."""
    layer_strength: Annotated[float | None, stress(1e5, 1e10)] = None
    """Strength across the layers, in place of the material's."""
    density: Annotated[float | None, Quantity(0.05, 25, units.DENSITY)] = None
    """Density, in place of the material's."""


class Design(Table):
    """All that decides a part. It names no file, so it builds the same on any machine."""

    ball_diameter: Annotated[float, length(diameter.SMALLEST_MM, diameter.LARGEST_MM)]
    """Diameter of the ball, and of the bowl's cavity."""
    claws: Annotated[int, Number(2, 12, whole=True)] = paper.CLAWS
    """Number of claws."""
    claw_width: Annotated[float | Literal["auto"] | None, ClawWidth()] = None
    """Width of a round claw of the same area, or `auto`; if unset, the paper's total area."""
    method: Annotated[str, Choice(("swarm", "freeform"))] = "swarm"
    """How the pattern is found."""
    seed: Annotated[int, Number(0, 2**32 - 1, whole=True)] = 0
    """Seed of the search."""
    process: Annotated[str, Choice(tuple(PROCESSES))]
    """Print process."""
    material: Annotated[str, Choice(tuple(MATERIALS))]
    """Print material."""
    bed: Annotated[tuple[float, float, float], Bed()]
    """Build volume of the printer."""
    mesh_tolerance: Annotated[float, length(0.002, 2)]
    """Largest distance between the mesh and the solid."""
    load: Annotated[float | None, Quantity(0.01, 1e6, units.FORCE)] = None
    """Design pull; if unset, 100 N on a 60 mm ball, scaled with the diameter to the power 1.5."""

    modulus: Annotated[float | None, stress(1, 1e13)] = None
    """Young's modulus of the scooped material."""
    poisson: Annotated[float, Number(0, 0.5)] = paper.POISSON
    """Poisson's ratio of the scooped material."""
    surface_energy: Annotated[float | None, Quantity(1e-6, 1e7, units.SURFACE_ENERGY, False)] = None
    """Surface energy of the scooped material, for each face of a crack."""
    tensile_strength: Annotated[float | None, stress(0.01, 1e11)] = None
    """Tensile strength of the scooped material."""
    shear_strength: Annotated[float | None, stress(0.01, 1e11)] = None
    """Shear strength of the scooped material."""

    grid: Annotated[int, WHOLE] = paper.GRID
    """Pixels across the paper's unit square."""
    particles: Annotated[int, WHOLE] = paper.PARTICLES
    """Particles in the swarm."""
    steps: Annotated[int, WHOLE] = paper.STEPS
    """Steps of the swarm."""
    restarts: Annotated[int, WHOLE] = 1
    """Independent runs of the swarm."""
    polish: Annotated[bool, Switch()] = True
    """Whether a local polish follows the swarm."""
    metaballs: Annotated[int | None, WHOLE] = None
    """Number of metaballs; if unset, the paper's 60, adjusted to divide among the claws."""
    metaball_width: Annotated[float | None, Number()] = None
    """Width of one metaball where the ball is 0.3, in place of `claw_width`."""
    mirror: Annotated[bool, Switch()] = True
    """Whether each sector is its own mirror image."""
    orientation: Annotated[float | None, Quantity(-360, 360, units.ANGLE)] = None
    """A fixed angle for the pattern; if unset, it is optimized."""
    outer_diameter: Annotated[float, Number()] = paper.OUTER_DIAMETER
    """Outer diameter of the ring that is searched, where the ball is 0.3."""

    bowl: Bowl
    claw: Claw
    handle: Handle
    limits: Limits

    # Drawn claws, each as its outer ring and then its holes. With none, the search runs.
    outlines: tuple[tuple[Ring, ...], ...] = Field(default=(), repr=False)

    def value(self, key: str) -> Any:
        table, _, name = key.rpartition(".")
        return getattr(getattr(self, table) if table else self, name)


@dataclass(frozen=True)
class Parameter:
    key: str
    kind: Kind
    meaning: str


def _parameters(table: type[BaseModel], prefix: str = "") -> Iterator[Parameter]:
    for name, field in table.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, Table):
            yield from _parameters(field.annotation, f"{name}.")
        for kind in field.metadata:
            yield Parameter(prefix + name, kind, field.description or "")


PARAMETERS = {parameter.key: parameter for parameter in _parameters(Design)}

# These steer the search, and so mean nothing to a drawn pattern or a plain rim.
SWARM_KEYS = ("particles", "steps", "restarts", "polish", "metaballs", "metaball_width", "mirror")
SEARCH_KEYS = (
    *SWARM_KEYS,
    "claws",
    "claw_width",
    "method",
    "grid",
    "orientation",
    "outer_diameter",
)
