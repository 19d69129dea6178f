"""`simulate`, from a build's folder to the files, on cells far too coarse to mean anything."""

import csv
import json
import shutil
import subprocess
import sys

import pytest
from PIL import Image
from typer.testing import CliRunner

import scoopcad
from scoopcad.cli.commands import app
from scoopcad.request.resolve import resolve

pytestmark = pytest.mark.slow


def test_a_builds_folder_gains_a_simulation_of_its_own_part(default_build, tmp_path):
    folder = shutil.copytree(default_build.folder, tmp_path / "scoop")
    arguments = ["simulate", str(folder), "--cell", "7.5", "--ice-cream", "soft", "--turn", "30"]
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    report = json.loads((folder / "report.json").read_text())
    run = report["simulation"]
    assert result.exit_code == 0
    assert run["verdict"] in " ".join(result.stdout.split())
    assert [warning[:23] for warning in report["warnings"]][:1] == ["Cells of 7.5 mm are too"]
    assert report["files"]["scoop.stl"] == default_build.report["files"]["scoop.stl"]
    again = resolve({}, folder, as_built=True).design
    assert (again.ice_cream, again.turn, again.cell) == ("soft", 30, 7.5)
    assert (run["settings"]["stroke"], run["settings"]["travel"]) == ("pry", 30)
    assert Image.open(folder / "simulation.gif").n_frames > 20
    assert "data:image/gif" in (folder / "report.html").read_text(encoding="utf-8")
    with (folder / "forces.csv").open(encoding="utf-8-sig") as file:
        pressing = [
            abs(float(row["force_z_n"])) for row in csv.DictReader(file) if row["phase"] == "press"
        ]
    assert max(pressing) == pytest.approx(run["press"]["force_n"], rel=0.3)


@pytest.mark.long
def test_without_a_strength_there_are_no_newtons_and_the_values_are_called_assumed():
    run = scoopcad.simulate(cell=7.5).report["simulation"]
    assert run["press"]["force_n"] is None
    assert run["press"]["force_per_strength_mm2"] > 0
    assert "assumed" in run["verdict"]


def test_a_weak_hand_sets_the_limit_and_harder_ice_cream_gets_a_no(default_build, tmp_path):
    keys = {"cell": 7.5, "turn": 90, "probe": "8mm,20kg", "hand": {"wrist_moment": 0.5}}
    result = scoopcad.simulate(part=default_build.folder / "scoop.stl", out=tmp_path, **keys)
    run = result.report["simulation"]
    assert run["limited_by"] == "wrist"
    assert run["hardest_kpa"] == pytest.approx(0.5 / run["grip"]["wrist_n_m_per_kpa"], rel=0.005)
    assert run["hardest_kpa"] < run["limits_kpa"]["part"] < result.report["probe"]["low_kpa"]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Not safely. In this stroke at" in page
    assert not (tmp_path / "scoop.stl").exists()


INTERRUPTING = """
import signal
from scoopcad.cli import main
from scoopcad.simulation.solver.body import Body

advance, calls = Body.advance, []

def interrupted(*arguments):
    calls.append(print("remap", flush=True))
    if len(calls) == 20:
        signal.raise_signal(signal.SIGINT)
    return advance(*arguments)

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background test run ignores it
Body.advance = interrupted
main()
"""


def test_ctrl_c_stops_the_run_where_it_is_and_leaves_earlier_results_whole(default_build, tmp_path):
    folder = shutil.copytree(default_build.folder, tmp_path / "scoop")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    command = [sys.executable, "-c", INTERRUPTING, "simulate", folder, "--claws", "4"]
    done = subprocess.run([*command, "--out", folder], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("remap")) == (130, 20)
    assert "Traceback" not in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path != folder} == before


@pytest.mark.long
def test_a_build_keeps_the_stroke_of_its_design_file_for_a_later_simulation(tmp_path):
    design = tmp_path / "soft_pull.toml"
    keys = ['template = "head"', 'ice_cream = "soft"', 'stroke = "pull"', 'travel = "10 mm"']
    design.write_text("\n".join(["format = 2", *keys, "cell = 7.5"]), encoding="utf-8")
    scoopcad.build(design, out=tmp_path / "scoop")
    settings = scoopcad.simulate(tmp_path / "scoop").report["simulation"]["settings"]
    assert (settings["stroke"], settings["travel"], settings["cell_mm"]) == ("pull", 10, 7.5)
    assert settings["ice_cream"]["name"] == "soft"
