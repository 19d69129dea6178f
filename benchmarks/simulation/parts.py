"""The scoops that the studies compare, each built once into a folder."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from scoopcad.contact.choice import choose_contact
from scoopcad.design.parameters import Design
from scoopcad.geometry.mesh import Mesh
from scoopcad.heads import head_of
from scoopcad.request.resolve import resolve
from scoopcad.request.simulation_setup import part_of
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.solid.plan import ScoopPlan

BALL_DIAMETER = 60.0
STEEL_WALL, STEEL_RIM_Z = 1.2, 35.4
_ROD_DIAMETER, _GRIP_DIAMETER, _GRIP_X = 10.0, 27.0, (80.4, 172.4)
_SEGMENTS = 128
_STEEL = {"template": "plain", "ball_diameter": BALL_DIAMETER, "process": "metal"}
_BLADES = ["--contact", "blades.svg"]
_LONG_SHANK = ["--set", "claw.shank=44mm", "--set", "claw.standoff=25mm"]  # 22 mm of it pierces
FLAGS = {
    "classic": [],
    "free-form": ["--method", "freeform"],
    "plain": ["--template", "plain"],
    "drawn-blades": [*_BLADES, *_LONG_SHANK],
    "short-blades": [*_BLADES, "--set", "claw.shank=16mm"],
    "two": ["--claws", "2"],
    "six": ["--claws", "6"],
    "narrow": ["--claw-width", "10mm"],
    "blunt": ["--set", "claw.tip_angle=100deg"],
    "blades": ["--template", "blades"],
}
# `curl`, with teeth, or with one of the steel control's features at a time.
CURL_VARIANTS = {
    "curl": (),
    "curl-steel-edge": (f"edge.width={STEEL_WALL}mm",),
    "curl-steel-handle": ("handle.angle=0deg", "handle.length=137mm"),
    "curl-round": ("edge.outline=round",),
    "curl-toothed": ("edge.outline=toothed", "edge.tooth_height=3mm", "edge.spread=120deg"),
}
for _name, _keys in CURL_VARIANTS.items():
    FLAGS[_name] = ["--template", "curl", *(f"--set={key}" for key in _keys)]
# The study that shaped `blades` changes one key at a time, from this start.
_START = ("claw.depth=40%", "claw.lean=2%", "claw.standoff=25%")
VARIANTS = (
    *("chip_margin=0", "chip_margin=0.3", "claw.depth=30%", "claw.depth=48%"),
    *("blade_thickness=4.4mm", "claw.lean=0", "claw.lean=8%"),
    *("claw.standoff=17%", "claw.standoff=35%"),
)
for _name in ("start", *VARIANTS):
    _values = dict(one.split("=") for one in (*_START, _name) if "=" in one)
    FLAGS[_name] = [*FLAGS["blades"], *(f"--set={key}={size}" for key, size in _values.items())]


def drawn_blades(thickness: float = 4.0, span: float = 62.0) -> list[shapely.Polygon]:
    """Three arcs with round ends, just outside the ball's circle."""
    radius, blades = (BALL_DIAMETER + thickness) / 2, []
    for middle in (60, 180, 300):
        angles = np.radians(np.linspace(middle - span / 2, middle + span / 2, 60))
        arc = shapely.LineString(radius * np.column_stack([np.cos(angles), np.sin(angles)]))
        blades.append(arc.buffer(thickness / 2, 12))
    return blades


def steel_mesh(wall: float = STEEL_WALL) -> Mesh:
    """The control, an ordinary steel scoop: a hemispherical shell, a straight rod and a grip.

    The ball's centre and the grip are where the templates have them, so all have the same lever.
    """
    radius, axis = BALL_DIAMETER / 2, _GRIP_DIAMETER / 2
    angles = np.linspace(0, np.pi / 2, _SEGMENTS // 4 + 1)
    quarter = np.column_stack([np.sin(angles), -np.cos(angles)])

    def half_ball(size: float, top: float) -> Manifold:
        profile = CrossSection([np.vstack([size * quarter, (size, top), (0, top)])])
        return profile.revolve(_SEGMENTS).translate((0, 0, STEEL_RIM_Z))

    def along_x(diameter: float, start: float, end: float) -> Manifold:
        cylinder = Manifold.cylinder(end - start, diameter / 2, diameter / 2, _SEGMENTS // 4)
        return cylinder.rotate((0, 90, 0)).translate((start, 0, axis))

    handle = along_x(_ROD_DIAMETER, radius / 2, _GRIP_X[0] + 1) + along_x(_GRIP_DIAMETER, *_GRIP_X)
    mesh = (half_ball(radius + wall, 0) + handle - half_ball(radius, 1)).to_mesh64()
    return Mesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.intp))


def steel_scoop(wall: float = STEEL_WALL) -> ScoopPart:
    """It is handled as a plain rim is."""
    return part_of(resolve(_STEEL).design, steel_mesh(wall), STEEL_RIM_Z, STEEL_RIM_Z)


def design_of(name: str, folder: Path, keys: dict[str, object]) -> Design:
    """That of a scoop that is built, with these changes."""
    return (resolve(_STEEL | keys) if name == "steel" else resolve(keys, folder / name)).design


def solid_plan(name: str, design: Design) -> ScoopPlan | None:
    """What a scoop was built from, which its finite elements use as those of `simulate` do."""
    return None if name == "steel" else head_of(design).plan(choose_contact(design).pattern)


def built(name: str, folder: Path) -> ScoopPart:
    if name == "steel":
        return steel_scoop()
    if not (folder / name / "report.json").exists():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "blades.svg").write_text(_svg(drawn_blades()))
        build = [sys.executable, "-m", "scoopcad", "build", "--ball-diameter", str(BALL_DIAMETER)]
        subprocess.run(
            [*build, *FLAGS[name], "--out", name], cwd=folder, check=True, capture_output=True
        )
    report = json.loads((folder / name / "report.json").read_text(encoding="utf-8"))
    mesh = Mesh.welded((folder / name / "scoop.stl").read_bytes())
    heights = report["rim_z_mm"], report["contact_plane_z_mm"]
    return part_of(resolve({}, folder / name).design, mesh, *heights)


def _svg(outlines: list[shapely.Polygon]) -> str:
    corners = (
        " ".join(f"{x:.3f},{y:.3f}" for x, y in one.exterior.coords[:-1]) for one in outlines
    )
    page = 'width="100mm" height="100mm" viewBox="-50 -50 100 100"'
    shapes = "".join(f'<polygon points="{points}"/>' for points in corners)
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{shapes}</svg>'
