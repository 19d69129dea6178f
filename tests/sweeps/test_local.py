import json
import signal

import pytest

import scoopcad
from scoopcad import pipeline
from scoopcad.report.model import Outcome
from scoopcad.request.resolve import resolve
from scoopcad.sweeps import local
from scoopcad.sweeps.tasks import Failure, SweepTask, make_design
from scoopcad.utils.worker import CrashError
from tests.sweeps.running import (
    QUICK,
    SMALL_SEARCH,
    TWENTY_FOUR,
    finished,
    has_ended,
    start,
    sweep,
    table,
    wait_until,
)

# The real worker, except that seed 1 kills it once, seed 2 always, and seed 3 meets a bug.
UNLUCKY_WORKER = """
import os, pathlib
from scoopcad import pipeline
from scoopcad.sweeps.tasks import run_packed

def optimize(request, real=pipeline.optimize):
    seed, once = request.design.seed, pathlib.Path(__file__).with_name("died")
    if seed == 2 or (seed == 1 and not once.exists()):
        once.touch()
        os.kill(os.getpid(), 9)
    return 1 / 0 if seed == 3 else real(request)

pipeline.optimize = optimize
"""


def test_each_row_tells_what_its_folder_holds(twenty_four):
    rows = table(twenty_four)
    assert len(rows) == len({row["folder"] for row in rows}) == 24
    for row in rows:
        report = json.loads((twenty_four / row["folder"] / "report.json").read_text())
        assert float(row["ball_diameter_mm"]) == report["ball_diameter_mm"]
        assert int(row["seed"]) == report["search"]["seed"]
        assert row["contact_area_mm2"] == f"{report['contact_area_mm2']:.6g}"
        assert row["force_vs_plain_rim"] == f"{report['energy']['force_vs_plain_rim']:.6g}"


@pytest.mark.slow
@pytest.mark.long
def test_an_interrupted_or_killed_sweep_loses_and_repeats_nothing(twenty_four, tmp_path):
    done = {}
    for stop, after, status in ((signal.SIGINT, 4, 130), (signal.SIGKILL, 12, -9)):
        with start(*TWENTY_FOUR, "--jobs", 2, "--out", tmp_path) as process:
            wait_until(lambda after=after: len(finished(tmp_path)) >= after)
            workers = process.children(recursive=True)
            process.send_signal(stop)
            errors = process.communicate()[1]
        assert (process.returncode, len(workers)) == (status, 2)
        assert ("to resume" in errors, "Traceback" in errors) == (stop == signal.SIGINT, False)
        wait_until(lambda workers=workers: all(map(has_ended, workers)))
        assert done.items() <= finished(tmp_path).items()
        done = finished(tmp_path)
    assert len(done) < 24
    result = sweep(*TWENTY_FOUR, "--out", tmp_path, "--json")
    assert json.loads(result.stdout)["counts"] == {"designs": 24, "reused": len(done), "failed": 0}
    assert done.items() <= finished(tmp_path).items()
    assert finished(tmp_path).keys() == finished(twenty_four).keys()
    assert (tmp_path / "sweep.csv").read_bytes() == (twenty_four / "sweep.csv").read_bytes()


@pytest.mark.slow
def test_a_dead_worker_fails_only_the_design_that_keeps_killing_it(tmp_path, monkeypatch):
    (tmp_path / "unlucky.py").write_text(UNLUCKY_WORKER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(local, "TASKS", "unlucky")
    result = sweep(*QUICK, "--seed", "1..4", "--jobs", 1, "--out", tmp_path, "--quiet")
    assert (result.exit_code, result.stdout) == (1, "")
    assert [row["status"] for row in table(tmp_path)] == ["ok", "failed", "failed", "ok"]
    assert "Design 1 was run again, because its worker crashed (status -9)" in result.stderr
    assert "2 (seed = 2): its worker crashed" in result.stderr
    assert "3 (seed = 3): unexpected ZeroDivisionError" in result.stderr


@pytest.mark.parametrize(
    "arguments", [("--claws", "3,13"), ("--set", "bowl.wal=3"), ("--strict", "--no-cad")]
)
def test_bad_input_writes_nothing(tmp_path, arguments):
    result = sweep(*arguments, "--out", tmp_path / "sweep")
    assert (result.exit_code, result.stderr[:6]) == (2, "Error:")
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.long
def test_a_sweep_with_cad_gives_the_parts_that_build_gives(tmp_path):
    arguments = [*SMALL_SEARCH, "--metaballs", 6, "--set", "limits.mass=500g,10g"]
    arguments += ["--set", "bowl.wall=4mm,30mm", "--jobs", 1, "--out", tmp_path]
    arguments += ["--mesh-tolerance", "0.15mm", "--load", "5N"]
    assert sweep(*arguments).exit_code == 1
    light, heavy, *conflicts = table(tmp_path)
    assert (light["status"], light["failed_checks"]) == ("ok", "")
    assert (heavy["status"], heavy["failed_checks"]) == ("ok", "mass")
    assert ["bowl.wall = 30 mm is too large" in row["error"] for row in conflicts] == [True, True]

    second = tmp_path / heavy["folder"]  # which a used kernel made
    alone = scoopcad.build(second / "design.toml", out=tmp_path / "alone")
    assert float(heavy["mass_g"]) == alone.report["part"]["mass_g"]
    assert (second / "scoop.stl").read_bytes() == (alone.folder / "scoop.stl").read_bytes()

    assert "2 reused, 3 failed" in sweep(*arguments, "--strict").stdout
    assert table(tmp_path)[1]["error"] == "the sweep is strict and it failed mass"


def test_a_design_whose_kernel_crashes_gets_one_more_try(monkeypatch):
    def build(request):
        tries.append(request.design.seed)
        if request.design.seed or len(tries) == 1:
            raise CrashError("crashed")
        return Outcome(None, {})

    tries = []
    monkeypatch.setattr(pipeline, "build", build)
    lucky, doomed = (SweepTask(resolve({"seed": seed}), "build") for seed in (0, 1))
    assert (make_design(lucky), make_design(doomed)) == (Outcome(None, {}), Failure("crashed"))
    assert tries == [0, 0, 1, 1]


def test_a_thicker_wall_does_not_flatter_the_same_claws_and_a_disher_keeps_its_name(tmp_path):
    sizes = ["--ball-diameter", "#12,60mm", "--set", "bowl.wall=3mm,9mm"]
    shown = sweep(*QUICK, *sizes, "--jobs", 1, "--out", tmp_path).stdout
    thin, thick, *_ = rows = table(tmp_path)
    assert thin["force_vs_plain_rim"] != thick["force_vs_plain_rim"]
    assert shown.count(f"{float(thin['force_vs_equal_area_ring']):.3f}") == 4
    assert f"{float(thick['force_vs_plain_rim']):.3f}" not in shown
    assert [row["disher"] for row in rows] == ["#12", "#12", "", ""]
    assert shown.count("#12") == 2


@pytest.mark.slow
@pytest.mark.long
def test_a_sweep_simulates_each_stroke(tmp_path):
    strokes = ["--simulate", "--stroke", "pull,pry", "--cell", "7.5", "--jobs", 1]
    result = sweep(*strokes, "--out", tmp_path)
    assert (result.exit_code, "hardest" in result.stdout) == (0, True)
    for row, stroke in zip(table(tmp_path), ("pull", "pry"), strict=True):
        run = json.loads((tmp_path / row["folder"] / "report.json").read_text())["simulation"]
        assert run["settings"]["stroke"] == row["stroke"] == stroke
        assert float(row["lifted_share"]) == pytest.approx(run["lifted_share"], rel=1e-5)
