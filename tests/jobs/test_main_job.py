"""`scoopcad build --ball-diameter 0.3`, through the installed command."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
import shapely
import trimesh

import scoopcad
from tests.formats import lopsided
from tests.sweeps.running import has_ended, wait_until
from tests.tools import heed_ctrl_c

COMMAND = (sys.executable, "-m", "scoopcad")
FILES = {"scoop.step", "scoop.stl", "scoop.3mf", "design.toml", "report.json", "report.html"}
FILES |= {"preview.png", "contact.png", "stress.png", "contact.svg", "contact.dxf"}
FILES |= {"field.npy", "field.png"}


def test_the_default_scoop(default_build):
    report = default_build.report
    checks = {check["name"]: check for check in report["checks"]}
    assert {path.name for path in default_build.folder.iterdir()} == FILES
    assert json.loads((default_build.folder / "report.json").read_text()) == report
    assert (report["format"], report["ball_diameter_mm"], report["claws"]) == (1, 60, 3)
    assert report["contact_plane_z_mm"] > report["rim_z_mm"]
    assert report["energy"]["as_built_paper_ratio"] >= 1.26
    assert min(report["energy"]["vs_equal_area_ring"], report["energy"]["vs_plain_rim"]) > 1.2
    assert report["warnings"] == []
    assert all(check["passed"] for check in checks.values())
    assert checks["section_overlap"]["value"] >= 0.98
    assert min(checks[f"{part}_safety_factor"]["value"] for part in ("root", "neck")) >= 2

    mesh = trimesh.load_mesh(default_build.folder / "scoop.stl")
    assert mesh.is_volume
    assert mesh.bounds[0, 2] == 0
    assert max(mesh.extents[:2]) <= 220 - 5


@pytest.mark.slow
@pytest.mark.long
def test_free_form_claws_as_built_score_well_and_stay_out_of_the_ball(tmp_path):
    scoop = scoopcad.build(method="freeform", out=tmp_path)
    assert scoop.report["claws"] == 3
    assert scoop.report["contact_area_mm2"] == pytest.approx(0.0179 * 200**2, rel=1e-3)
    assert scoop.report["energy"]["as_built_paper_ratio"] >= 1.215

    mesh = trimesh.load_mesh(tmp_path / "scoop.stl")
    cuts = np.linspace(scoop.report["rim_z_mm"], mesh.bounds[1, 2], 40)[1:-1]
    edges = [trimesh.intersections.mesh_plane(mesh, (0, 0, 1), (0, 0, z)) for z in cuts]
    clear = [shapely.multilinestrings(cut[..., :2]).distance(shapely.Point(0, 0)) for cut in edges]
    assert min(clear) > 30 - scoop.report["part"]["mesh_tolerance_mm"]


def test_a_material_that_asks_for_more_than_the_design_load_gets_a_warning():
    report = scoopcad.build(template="plain", modulus="200MPa", surface_energy="2J/m2").report
    pull = report["wear"]["detach_force_n"]
    assert pull > report["part"]["design_load_n"]
    (warning,) = report["warnings"]
    assert f"--load {np.ceil(pull):.0f}N" in warning


@pytest.mark.slow
def test_a_saved_design_gives_the_same_bytes_on_one_thread_and_stays_as_it_was(
    default_build, tmp_path
):
    folder = tmp_path / "crème glacée"
    folder.mkdir()
    shutil.copy(default_build.folder / "design.toml", folder)
    done = subprocess.run(
        [*COMMAND, "build", "design.toml", "--out", ".", "--json"],
        cwd=folder,
        env=os.environ | {"NUMBA_NUM_THREADS": "1"},
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout) == json.loads((folder / "report.json").read_text())
    assert done.stderr == b""
    for name in FILES - {"report.json", "report.html"}:  # these quote the diameter as typed
        assert (folder / name).read_bytes() == (default_build.folder / name).read_bytes(), name


@pytest.mark.slow
@pytest.mark.long
def test_a_drawn_design_needs_no_drawing_to_give_the_same_bytes(tmp_path):
    drawing = lopsided.write_dxf_with_blocks(tmp_path / "CLAWS.DXF")
    first = scoopcad.build(contact=drawing, template="head", load=20, out=tmp_path / "first").folder
    drawing.unlink()
    again = scoopcad.build(first / "design.toml", out=tmp_path / "again").folder
    assert (again / "scoop.stl").read_bytes() == (first / "scoop.stl").read_bytes()


@pytest.mark.parametrize(
    "name", ["contact.svg", "contact.dxf", "field.npy", "field.png", "scoop.stl", "scoop.step"]
)
def test_what_a_build_writes_is_analyzed_to_the_same_figures(default_build, name):
    built, analyzed = default_build.report, scoopcad.analyze(default_build.folder / name).report
    assert (analyzed["claws"], analyzed["warnings"]) == (3, [])
    assert analyzed["contact_area_mm2"] == pytest.approx(built["contact_area_mm2"], rel=0.005)
    assert analyzed["energy"]["paper_ratio"] == pytest.approx(
        built["energy"]["paper_ratio"], rel=0.003
    )


@pytest.mark.parametrize("name", ["contact.png", "preview.png", "stress.png"])
def test_a_picture_is_not_taken_for_a_pattern(default_build, name):
    with pytest.raises(scoopcad.InputError, match=r"field\.png"):
        scoopcad.analyze(default_build.folder / name)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_leaves_earlier_results_whole_and_no_process_behind(default_build, tmp_path):
    folder = shutil.copytree(default_build.folder, tmp_path / "earlier")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    long_build = [*COMMAND, "build", "--steps", "5000", "--particles", "2000", "--out", folder]
    with psutil.Popen(
        long_build, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as process:
        while process.poll() is None and not (kernels := process.children()):
            time.sleep(0.05)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=120)
    assert process.returncode in (130, -signal.SIGINT), "a shell shows 130 for both"
    assert errors == "Interrupted: earlier results are as they were\n"
    wait_until(lambda: all(map(has_ended, kernels)))
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
