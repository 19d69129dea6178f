"""Any outline becomes a claw, exactly where it was drawn."""

import io

import numpy as np
import pytest
import shapely
import trimesh
from shapely import Point, box

from benchmarks.second_opinion import is_inside
from benchmarks.trials import judge
from scoopcad import InputError, pipeline
from scoopcad.request.resolve import resolve
from scoopcad.solid.splines import enclosed
from scoopcad.solid.tips import claw_tip
from tests.building import mesh_of, plan_of
from tests.formats import lopsided

WRITERS = {
    "inches.svg": lopsided.write_svg_in_inches,
    "blocks.dxf": lopsided.write_dxf_with_blocks,
    "pixels.png": lopsided.write_png,
}
HOLED = Point(0, 32).buffer(9).difference(Point(0, 32).buffer(4))
CRESCENT = Point(-20, -26).buffer(10).difference(Point(-14, -18).buffer(8))


def request_for(*claws):
    outlines = [[ring.coords[:-1] for ring in shapely.get_rings(claw)] for claw in claws]
    return resolve({"template": "head", "outlines": outlines})


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.slow
def test_a_lopsided_drawing_lands_in_the_stl_unturned_and_unmirrored(tmp_path, name):
    design = resolve({"contact": WRITERS[name](tmp_path / name)}).design
    plan = plan_of(design)
    stl = mesh_of(design, plan).stl()
    mesh, z = trimesh.load_mesh(io.BytesIO(stl), file_type="stl"), plan.contact_z
    edges = trimesh.intersections.mesh_plane(mesh, (0, 0, 1), (0, 0, z))[..., :2].round(5)
    section = shapely.polygonize(shapely.linestrings(edges))
    assert lopsided.overlap(shapely.union_all(section), lopsided.REGION) > 0.98
    assert is_inside(mesh, np.array([100, 0, 10])), "the handle runs along +x"


AWKWARD = {
    "tiny, and all but touching": [
        Point(-30, 0).buffer(0.3),
        box(-6, 26, 0, 34),
        box(0.1, 26, 6, 34),
    ],
    "clear of the rim, both ways": [Point(0, -55).buffer(5), Point(-14, 6).buffer(4)],
    "at the end of a long, narrow bracket": [box(-82, -2, -76, 2)],
    "a ring": [Point(0, 0).buffer(34).difference(Point(0, 0).buffer(28))],
}


@pytest.mark.parametrize(
    "claws",
    [
        pytest.param([HOLED, CRESCENT, box(26, -4, 38, 4)], id="holed, concave, over the handle"),
        *(pytest.param(claws, id=name, marks=pytest.mark.long) for name, claws in AWKWARD.items()),
    ],
)
@pytest.mark.slow
def test_awkward_outlines_build_without_overhangs(claws):
    verdict = judge(request_for(*claws))
    assert (verdict.outcome, verdict.claws) == ("sound", len(claws)), verdict.detail
    assert "overhang_area" not in verdict.detail


@pytest.mark.parametrize("outline", [lopsided.DISC, lopsided.ELL, HOLED, CRESCENT])
def test_a_tip_narrows_within_its_outline_and_leaves_no_fin(outline):
    tip = claw_tip(outline, "claw", resolve({}).design.claw, 60.0)
    end = enclosed(tip.loops, tip.ends)
    assert outline.contains(end)
    assert end.area < 0.65 * outline.area
    assert end.buffer(-1.2).buffer(1.25).area > 0.95 * end.area


@pytest.mark.parametrize(
    ("claw", "reason"),
    [
        (Point(-3, 0).buffer(2), "would close the bowl's mouth"),
        (Point(-95, 0).buffer(4), "too far for a bracket"),
        (box(-35, 0, -25, 0.02), "nothing under 0.05 mm can be built"),
    ],
)
def test_a_claw_that_cannot_be_built_is_named_with_the_reason(claw, reason):
    with pytest.raises(InputError, match=f"claw 2 .at x = .*{reason}"):
        pipeline.build(request_for(HOLED, claw))
