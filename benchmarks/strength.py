"""Hold a build's safety factors against CalculiX's, for the same part and loads.

python -m benchmarks.strength [--finer] [DESIGN ...]

It needs the `bench` extra and CalculiX's `ccx`. Each reference is kept in outputs/strength, and is
solved again only if its part, its loads or its material change. The exit status is 1 if a factor
that comes with no warning is over 20% under its reference or 5% over it, or if the reference fails
a check of its own.
"""

import argparse
import hashlib
import json
import shutil
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from shapely.geometry import Point

from benchmarks.finite_elements.closed_form import cantilever_errors
from benchmarks.finite_elements.scoop import ReferencePeak, solve_scoop
from benchmarks.measuring import print_table
from scoopcad.checks.chipping import chip_load
from scoopcad.checks.stresses import solve_stresses
from scoopcad.contact.choice import choose_contact
from scoopcad.design import derived
from scoopcad.heads import head_of
from scoopcad.kernel.client import PendingSolid
from scoopcad.kernel.pool import borrowed_kernel
from scoopcad.request.resolve import resolve

PLACES = ("root", "edge", "bowl", "neck", "socket", "nut")  # that of the nut is the chip load in N
REFERENCES = Path(__file__).parents[1] / "outputs" / "strength"
LEAST_RATIO, MOST_RATIO = 0.80, 1.05
FINER = 1.4
CLOSED_FORM_TOLERANCE, CONVERGENCE_TOLERANCE = 0.02, 0.06


def _discs(*discs: tuple[float, float, float]) -> dict[str, Any]:
    return {"outlines": [[Point(x, y).buffer(r).exterior.coords[:-1]] for x, y, r in discs]}


_LONG_TAPER = {"template": "curl", "edge.outline": "round", "edge.taper": 25, "edge.relief": 0.5}
_LONG_TAPER |= {"handle.angle": 15, "handle.length": 105, "handle.neck_width": 24}
_IN_NYLON = {"material": "pa12", "bowl.wall": 2.9, "handle.angle": 0}
_TEETH = {"edge.outline": "toothed", "edge.tooth_height": 3, "edge.spread": 120, "bowl.wall": 5.4}
DESIGNS: dict[str, dict[str, Any]] = {
    **{name: {"template": name} for name in ("classic", "compact", "head", "plain")},
    **{f"{size}-mm": {"ball_diameter": size} for size in (20, 30, 40, 50, 53, 55, 150)},
    **{f"{claws}-claws": {"claws": claws} for claws in (2, 6, 12)},
    "narrow-claws": {"claw_width": 6},
    "freeform": {"method": "freeform"},
    "thin-wall": {"bowl.wall": 2.4, "claws": 4},
    "thick-wall": {"bowl.wall": 8},
    "brackets": _discs((-30, 36, 7), (10, -42, 4), (20, 0, 4)),
    "steel": {"material": "316l", "ball_diameter": 40, "template": "head"},
    "pla-100-mm": {"material": "pla", "ball_diameter": 100, "claws": 5, "template": "compact"},
    "resin-head": {"material": "resin", "ball_diameter": 75, "claws": 4, "template": "head"},
    "nylon-45-mm": {"material": "pa12", "ball_diameter": 45, "claws": 2, "claw_width": 14},
    "side-claws": _discs((0, 33, 8), (0, -33, 8)),
    "lopsided": _discs((38, 8, 6), (-22, -24, 9), (-12, 45, 5)) | {"bowl.wall": 4.5},
    "tall-roots": {"claws": 8, "claw.standoff": 30, "claw.flare": 4, "handle.neck_length": 25},
    "plain-40-mm": {"template": "plain", "ball_diameter": 40},
    "one-claw": _discs((-21, 21, 10)),
    "pla-48-mm": {"material": "pla", "ball_diameter": 48, "claws": 4, "template": "compact"},
    "nylon-35-mm": {"material": "pa12", "ball_diameter": 35, "claws": 6, "template": "head"},
    "freeform-80-mm": {"method": "freeform", "ball_diameter": 80, "claws": 2},
    "turned-25-mm": {"ball_diameter": 25, "claws": 2, "orientation": 60},
    "uneven": _discs((-28, -14, 11), (8, 31, 5), (24, -20, 4)) | {"bowl.wall": 7},
    "one-side": _discs((-8, 32, 7), (22, 25, 7)) | {"claw.standoff": 26},
    "short-flare": {"claw.flare": 2, "claw.rib": 5, "claws": 5},
    "blades": {"template": "blades"},
    "6-blades": {"template": "blades", "claws": 6},
    "10-blades": {"template": "blades", "claws": 10, "chip_margin": 0},
    "curl": {"template": "curl"},
    "curl-40-mm": _LONG_TAPER | {"ball_diameter": 40} | _IN_NYLON,
    "toothed-curl": _LONG_TAPER | {"ball_diameter": 80} | _TEETH,
}
_COLLAR = Point(0, 0).buffer(36) - Point(0, 0).buffer(31)
# Solved only when named. The root of `long-brackets` is known to be under `LEAST_RATIO`.
AWKWARD: dict[str, dict[str, Any]] = {
    "collar": {"outlines": [[ring.coords[:-1] for ring in (_COLLAR.exterior, *_COLLAR.interiors)]]},
    "long-brackets": _discs((80, 0, 5), (9, 0, 2)) | {"template": "head"},
}
NAMED = DESIGNS | AWKWARD


@dataclass(frozen=True)
class Comparison:
    nodes: int
    ours: dict[str, float]
    reference: dict[str, ReferencePeak]
    warns: bool  # that the claws are too close for our grid

    @property
    def ratios(self) -> dict[str, float]:
        return {
            place: ours / self.reference[place].safety_factor for place, ours in self.ours.items()
        }

    @property
    def agrees(self) -> bool:
        return all(LEAST_RATIO <= ratio <= MOST_RATIO for ratio in self.ratios.values())

    def cell(self, place: str) -> str:
        if place not in self.ours:
            return ""
        return f"{self.ours[place]:.2f} / {self.reference[place].safety_factor:.2f}"


def compare(name: str, fineness: float = 1.0) -> Comparison:
    design = resolve(NAMED[name]).design
    plan = head_of(design).plan(choose_contact(design).pattern)
    with borrowed_kernel() as kernel:
        solid = PendingSolid(kernel, plan.blueprint, design.mesh_tolerance)
        mesh, content = solid.mesh.result(), solid.step.result().content
    problem = repr((derived.loads(design), derived.material(design))).encode() + mesh.stl()
    kept = REFERENCES / f"{name}-{fineness:g}-{hashlib.sha256(problem).hexdigest()[:12]}.json"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as folder:
            step = Path(folder, "scoop.step")
            step.write_bytes(content)
            solved = solve_scoop(step, design, plan, fineness)
        REFERENCES.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(solved, default=asdict))
    nodes, peaks = json.loads(kept.read_text())
    stresses = solve_stresses(mesh, design, plan)
    ours = {spot.region: spot.safety_factor for spot in stresses.spots}
    if plan.edge is not None:
        ours["nut"] = chip_load(mesh, plan.edge[0], derived.material(design))
    reference = {place: ReferencePeak(**peak) for place, peak in peaks.items()}
    return Comparison(nodes, ours, reference, stresses.bridged_gap is not None)


def _closed_form_holds() -> bool:
    errors = cantilever_errors()
    rows = [(stress, f"{error:+.2%}") for stress, error in errors.items()]
    print_table("A round cantilever against its closed form", ("stress", "error"), rows)
    return max(map(abs, errors.values())) < CLOSED_FORM_TOLERANCE


def _converges(found: dict[str, Comparison]) -> bool:
    rows, largest = [], 0.0
    for name, usual in found.items():
        finer = compare(name, FINER)
        changes = {
            place: finer.reference[place].safety_factor / peak.safety_factor - 1
            for place, peak in usual.reference.items()
        }
        largest = max(largest, *map(abs, changes.values()))
        cells = (f"{changes[place]:+.1%}" if place in changes else "" for place in PLACES)
        rows.append((name, finer.nodes, *cells))
    print_table(
        f"The reference, with {FINER} times finer elements", ("design", "nodes", *PLACES), rows
    )
    return largest < CONVERGENCE_TOLERANCE


def _print_comparisons(title: str, found: dict[str, Comparison]) -> None:
    rows = [(name, one.nodes, *map(one.cell, PLACES)) for name, one in found.items()]
    spans = []
    for place in PLACES:
        ratios = [one.ratios[place] for one in found.values() if place in one.ratios]
        spans.append(f"{min(ratios):.2f} to {max(ratios):.2f}" if ratios else "")
    print_table(title, ("design", "nodes", *PLACES), [*rows, ("ratio", "", *spans)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", metavar="DESIGN", help=", ".join(NAMED))
    parser.add_argument("--finer", action="store_true", help="also test each reference's mesh")
    arguments = parser.parse_args()
    names = arguments.designs or list(DESIGNS)
    if unknown := [name for name in names if name not in NAMED]:
        parser.error(f"no design is called {unknown[0]}; choose from {', '.join(NAMED)}")
    if not shutil.which("ccx"):
        parser.error("CalculiX's ccx is not installed; on Debian it is in calculix-ccx")

    trusted, found = _closed_form_holds(), {}
    for name in names:
        found[name] = compare(name)
        print(name, *map(found[name].cell, PLACES), sep="   ", file=sys.stderr)
    if arguments.finer:
        trusted &= _converges(found)
    warned = {name: found.pop(name) for name in names if found[name].warns}
    if warned:
        _print_comparisons("Where the build warns that the claws are too close", warned)
    _print_comparisons("Safety factors: ours / CalculiX's", found)
    outside = [name for name, one in found.items() if not one.agrees]
    print(f"Outside {LEAST_RATIO} to {MOST_RATIO}: {', '.join(outside) or 'none'}.")
    if not trusted:
        print("The reference failed a check of its own.")
    return int(bool(outside) or not trusted)


if __name__ == "__main__":
    sys.exit(main())
