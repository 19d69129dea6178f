"""The curl head: a wall that tapers to a sharp edge, which shaves a ribbon as it is dragged."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from scoopcad.checks.check import Check
from scoopcad.checks.cutting_edge import check_edge, check_hand
from scoopcad.checks.part import Part
from scoopcad.design import derived, profiles
from scoopcad.design.parameters import CURL_KEYS, PARAMETERS, SIMULATION_KEYS
from scoopcad.design.tune_variables import TuneVariable
from scoopcad.geometry.pattern import Pattern
from scoopcad.heads.head import DimensionLines, Head
from scoopcad.solid.blueprint import Blueprint
from scoopcad.solid.handle import handle_hollows, handle_loft
from scoopcad.solid.plan import ScoopPlan
from scoopcad.solid.tapered_bowl import TaperedBowl

_USUAL_BALL_MM = 60.0
_OF_TEETH = {
    "round": ("edge.teeth", "edge.tooth_height", "edge.spread"),
    "pointed": ("edge.teeth",),
    "toothed": (),
}


class CurlHead(Head, rim="curl"):
    has_claws = False
    wall_share = 1.15  # as tuned: a cut loads the edge more than the hand's static loads do
    simulation_keys = tuple(key for key in SIMULATION_KEYS if not key.startswith("hand."))
    default_stroke = "drag"
    press_depth, edge_inset = 0.1, 0.1
    fixes: ClassVar[Mapping[str, str]] = {
        "edge": "Lower edge.taper, or raise edge.width",
        "bowl": "Raise handle.neck_width and handle.neck_length",
    }

    @classmethod
    def default_wall(cls, ball_diameter: float, material: str, least_wall: float) -> float:
        """The hand is as strong on any ball, so only a small bowl's curvature saves some wall."""
        like = _USUAL_BALL_MM * math.sqrt(min(ball_diameter / _USUAL_BALL_MM, 1))
        wall = super().default_wall(like, material, least_wall)
        return max(wall, profiles.default_wall(ball_diameter, material, least_wall, share=0))

    def unused_keys(self) -> dict[str, str]:
        unused = {key: why for key, why in super().unused_keys().items() if key not in CURL_KEYS}
        unused |= {key: "this rim has no claws" for key in PARAMETERS if key.startswith("claw.")}
        unused |= dict.fromkeys(("load", "press", "pry"), "a curl is checked for the `hand` table")
        unused["limits.tub_reach"] = "a curl is dragged with a steep handle"
        outline = self.design.edge.outline
        return unused | dict.fromkeys(_OF_TEETH[outline], f"edge.outline is {outline}")

    def tune_variables(self) -> tuple[TuneVariable, ...]:
        """Not the edge's width, which no cell resolves, nor the grip, whose comfort is unknown."""
        ball, wall, handle = self.design.ball_diameter, self.design.bowl.wall, self.design.handle
        lowest = ball / 2 + wall - handle.height / 2  # a smaller offset changes nothing
        return (
            TuneVariable("bowl.wall", 0.8 * wall, 1.3 * wall, 0.05),
            TuneVariable("edge.taper", ball / 4, 2 / 3 * ball, 0.5),
            TuneVariable("edge.relief", 0, 1, 0.05),
            TuneVariable("edge.teeth", 2, 9, 1),
            TuneVariable("edge.tooth_height", ball / 60, ball / 10, 0.1),
            TuneVariable("edge.spread", 60, 160, 5),
            TuneVariable("handle.angle", 0, 35, 0.5),
            TuneVariable("handle.offset", lowest, lowest + ball / 4, 0.5),
            TuneVariable("handle.length", 100, 130, 0.5),
            TuneVariable(
                "handle.neck_width", 0.8 * handle.neck_width, 1.2 * handle.neck_width, 0.5
            ),
            TuneVariable(
                "handle.neck_height", 0.8 * handle.neck_height, 1.2 * handle.neck_height, 0.5
            ),
        )

    def fixed_pattern(self) -> Pattern:
        """The wall's section between the handle and the rim, since no plane holds the edge."""
        bowl = TaperedBowl.of(self.design)
        return Pattern.of(bowl.ring_at(bowl.ring_z), self.design.ball_diameter)

    def plan(self, pattern: Pattern) -> ScoopPlan:
        bowl, handle = TaperedBowl.of(self.design), self.design.handle
        is_round = handle.style == "grip" and not handle.wall
        loft = handle_loft(handle, bowl, has_fillet=True, is_round=is_round)
        blueprint = Blueprint(bowl.loft(), (loft,), handle_hollows(handle, bowl, loft))
        regions = {"edge": (bowl.ring_z, math.inf), "bowl": (-math.inf, bowl.ring_z)}
        ring, edge = self.fixed_pattern(), bowl.edge_line(-np.radians(np.arange(181.0)))
        return ScoopPlan(
            blueprint, bowl, bowl.ring_z, bowl.top_z(), ring, regions, pierces=False, edge=edge
        )

    def checks(self, part: Part, plan: ScoopPlan, section: Pattern) -> list[Check]:
        design = self.design
        edge = check_edge(part, derived.process(design).edge, design.mesh_tolerance)
        is_held = design.handle.style == "grip"
        return [edge, *(check_hand(part, design.handle, plan.bowl) if is_held else ())]

    def dimension_lines(self, plan: ScoopPlan) -> DimensionLines:
        bowl, tip = TaperedBowl.of(self.design), np.zeros(1)
        rim, centre = np.array([bowl.tilt]), np.array([0, 0, bowl.rim_z])
        taper = np.linspace(0, min(self.design.edge.taper / bowl.radius, 1 + bowl.tilt), 12)
        crest, inner = bowl.edge_line(tip)[0], bowl.inside(tip, rim)[0]
        ball = bowl.radius * np.array([-math.cos(bowl.tilt), 0, math.sin(bowl.tilt)])
        spread = bowl.edge_line(np.linspace(-0.5, 0.5, 25) * math.radians(self.design.edge.spread))
        lines = {
            "ball_diameter": [centre + ball, centre - ball],
            "bowl.wall": [
                (0, 0, bowl.rim_z - radius) for radius in (bowl.radius, bowl.outer_radius)
            ],
            "edge.width": [
                face(tip, bowl.face_end(tip))[0] for face in (bowl.inside, bowl.outside)
            ],
            "edge.taper": bowl.outside(tip, bowl.tilt - taper),
            "edge.relief": [centre + ball, inner],
            "edge.tooth_height": [inner, crest],
            "edge.spread": spread,
            "handle.angle": [centre + ball, centre, centre - (bowl.radius, 0, 0)],
            "handle.offset": [centre, (0, 0, self.design.handle.height / 2)],
        }
        unused = self.unused_keys()
        return {
            key: [(x, y, z) for x, y, z in np.array(line).tolist()]
            for key, line in lines.items()
            if key not in unused
        }
