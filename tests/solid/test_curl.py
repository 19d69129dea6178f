"""The curl's shape, measured on its mesh, and the files of it that are kept in outputs/."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh

from scoopcad.checks.part import Part
from scoopcad.heads import head_of
from scoopcad.inspection import check_shape
from scoopcad.request.design_file import design_text
from scoopcad.request.given_part import resolve_with_part
from scoopcad.request.resolve import resolve
from scoopcad.solid.draft_mesh import draft_mesh
from tests.building import plan_of

OUTPUTS = Path(__file__).parents[2] / "outputs"


def drafted(**flags):
    design = resolve({"template": "curl", **flags}).design
    plan = plan_of(design)
    return design, plan, Part.read(draft_mesh(plan.blueprint).stl())


def read(file):
    if file.suffix == ".stl":
        return trimesh.load_mesh(file)
    model = ElementTree.fromstring(zipfile.ZipFile(file).read("3D/3dmodel.model"))
    vertices = [[float(one.get(axis)) for axis in "xyz"] for one in model.iterfind(".//{*}vertex")]
    faces = [[int(one.get(f"v{n}")) for n in "123"] for one in model.iterfind(".//{*}triangle")]
    return trimesh.Trimesh(vertices, faces)


def test_the_template_passes_every_check_and_says_what_chips_it(curl_build):
    report = curl_build.report
    assert report["warnings"] == []
    factors = {one["name"] for one in report["checks"] if one["name"].endswith("safety_factor")}
    assert factors == {"edge_safety_factor", "bowl_safety_factor", "neck_safety_factor"}
    assert report["part"]["hand_moments_n_m"] == [7.1, 3.3]
    assert "can chip its edge" in (curl_build.folder / "report.html").read_text("utf-8")


def test_the_report_says_what_a_flared_bowl_holds(curl_build, default_build):
    report = curl_build.report
    mesh = read(curl_build.folder / "scoop.stl").apply_translation((0, 0, -report["rim_z_mm"]))
    mesh.apply_transform(trimesh.transformations.rotation_matrix(-np.radians(12.5), (0, 1, 0)))
    half_ball = trimesh.creation.icosphere(4, 36.1).slice_plane((0, 0, 0), (0, 0, -1), cap=True)
    held = max(one.volume for one in half_ball.difference(mesh).split()) / 1000
    said = re.search(r"holds (\d+) mL", report["ball_diameter_reading"])
    assert float(said[1]) == pytest.approx(held, abs=1)
    assert "flared" not in default_build.report["ball_diameter_reading"]


@pytest.mark.parametrize(("angle", "relief"), [(0, 0), (20, 0.5), (35, 1)])
def test_the_edge_lies_in_the_turned_plane_and_the_ball_drops_out(angle, relief):
    flags = {"handle.angle": angle, "edge.relief": relief, "edge.outline": "round"}
    design, plan, part = drafted(**flags, **{"edge.width": 0.8})
    points = part.mesh.vertices - (0, 0, plan.bowl.rim_z)
    axis = np.array([np.sin(np.radians(angle)), 0, np.cos(np.radians(angle))])
    far = points[points[:, 0] < -15]
    tip = far[(far @ axis).argmax()]
    assert tip @ axis == pytest.approx(0, abs=0.25)
    assert np.linalg.norm(tip) == pytest.approx(30.4 + relief * (design.bowl.wall - 0.8), abs=0.35)
    off_path = points - np.outer(np.maximum(points @ axis, 0), axis)
    assert np.linalg.norm(off_path, axis=1).min() > 29.95


@pytest.mark.parametrize(("outline", "count"), [("pointed", 1), ("toothed", 4), ("toothed", 7)])
def test_the_rim_has_its_teeth_and_serves_either_hand(outline, count):
    flags = {"edge.outline": outline, "edge.tooth_height": 4, "handle.angle": 0}
    _, plan, part = drafted(**flags, **({"edge.teeth": count} if count > 1 else {}))
    teeth = part.cut_at_z(plan.bowl.rim_z + 2.5)
    assert len(shapely.get_parts(teeth)) == count
    assert part.mesh.bounds[1, 2] - plan.bowl.rim_z == pytest.approx(4, abs=0.25)
    assert abs(part.mesh.center_mass[1]) < 0.01
    assert abs(teeth.centroid.y) < 0.05


def test_the_grip_is_within_two_millimetres_of_a_full_ellipse_on_a_narrow_flat():
    design, _, part = drafted()
    cut = part.cut_at_x(part.mesh.bounds[1, 0] - 40)
    left, bottom, right, top = cut.bounds
    ellipse = shapely.affinity.scale(shapely.Point(0, top / 2).buffer(1), right, top / 2)
    assert cut.hausdorff_distance(ellipse) < 2
    flat = cut.intersection(shapely.LineString([(left, bottom + 0.01), (right, bottom + 0.01)]))
    assert flat.length < 0.5 * design.handle.width


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ({"edge.width": 0.25}, "smallest_tip"),
        ({"edge.width": 0.45, "nozzle": 0.8}, "smallest_tip"),
        ({"handle.length": 95, "handle.angle": 0}, "grip_length"),
        ({"handle.angle": 35, "handle.length": 100}, "knuckle_clearance"),
    ],
)
def test_each_check_of_a_curl_can_fail(flags, name):
    design, plan, part = drafted(**flags)
    checks, _ = check_shape(part, design, plan, plan.pattern)
    assert [check.name for check in checks if not check.passed] == [name]


def test_only_a_curl_saves_its_keys_and_it_reads_them_back(tmp_path):
    assert "[edge]" not in design_text(resolve({}).design, "classic")
    design = resolve({"template": "curl", "edge.outline": "toothed", "edge.teeth": 7}).design
    (tmp_path / "design.toml").write_text(design_text(design, "curl"), "utf-8")
    again = resolve({}, tmp_path / "design.toml").design
    assert (again.edge, again.handle, again.bowl) == (design.edge, design.handle, design.bowl)
    assert "claw.rib" in head_of(design).unused_keys()


@pytest.mark.parametrize("suffix", ["stl", "3mf"])
def test_the_kept_files_are_small_and_are_the_template(curl_build, suffix):
    """If the template has changed, run `python -m docs.pictures curl`."""
    kept, built = OUTPUTS / f"curl-60mm.{suffix}", curl_build.folder / f"scoop.{suffix}"
    assert kept.stat().st_size < 2e6
    parts = [Part(read(file)) for file in (kept, built)]
    assert parts[0].mesh.is_volume
    assert parts[0].mesh.bounds == pytest.approx(parts[1].mesh.bounds, abs=0.05)
    # Another processor may mesh it differently, so the shapes are compared, and not the bytes.
    for z in np.linspace(0.02, 0.98, 12) * parts[1].size[2]:
        one, other = (part.cut_at_z(z) for part in parts)
        assert one.symmetric_difference(other).area < 0.03 * other.length
    if suffix == "3mf":
        settings = "Metadata/Slic3r_PE_model.config"
        one, other = (zipfile.ZipFile(file).read(settings).splitlines() for file in (kept, built))
        assert [line for line in one if b"key=" in line] == [one for one in other if b"key=" in one]


def test_its_own_file_is_read_back_with_its_ball_and_its_stroke(curl_build):
    request, part = resolve_with_part({"template": "curl"}, None, curl_build.folder / "scoop.stl")
    assert part.ball_diameter == pytest.approx(60, abs=0.3)
    assert part.rim_z == pytest.approx(curl_build.report["rim_z_mm"], abs=0.2)
    assert head_of(request.design).default_stroke == "drag"
