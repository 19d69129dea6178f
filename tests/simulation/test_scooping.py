"""Whole runs of a cup on coarse cells, and their files as other programs read them."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from scoopcad.design.strokes import choose_stroke
from scoopcad.errors import ScoopError
from scoopcad.formats.force_table import encode_force_table
from scoopcad.formats.paraview import encode_paraview
from scoopcad.report.animation import animate
from scoopcad.simulation import scooping
from scoopcad.simulation.exports import final_state, force_columns
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.run_sizing import plan_simulation
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.simulation.scooping import run_simulation
from scoopcad.simulation.solver import body

SOFT, CELL = ICE_CREAMS["soft"], 5.0
PRY, PRESS_ONLY = choose_stroke("pry", 60, turn=90), choose_stroke("pull", 60, travel=0)
HALF_BALL_ML = 2 / 3 * math.pi * 3**3


def simulate(part, material, stroke, cell=CELL):
    return run_simulation(plan_simulation(part, material, stroke, cell))


@pytest.fixture(scope="module")
def pried(cup):
    return simulate(cup, SOFT, PRY)


@pytest.mark.slow
@pytest.mark.long
def test_a_cup_that_is_rolled_right_over_carries_away_a_heaped_bowlful(cup):
    figures = simulate(cup, ICE_CREAMS["hard"], choose_stroke("roll", 60)).figures
    assert 1 < figures.carried_share <= figures.lifted_share < 2  # the half ball, and the whole
    assert figures.lifted_volume_ml == pytest.approx(figures.lifted_share * HALF_BALL_ML)
    assert f"Carries {figures.carried_share * HALF_BALL_ML:.0f} mL. " in figures.verdict


def test_a_cup_that_is_only_pressed_in_lifts_nothing(cup):
    figures = simulate(cup, SOFT, PRESS_ONLY).figures
    assert figures.lifted_share == figures.largest_piece_ml == 0
    assert figures.work_j_per_ml is None
    assert figures.verdict.startswith(
        "Carries 0 mL. A level portion is 57 mL. This is a simulated pull"
    )


@pytest.mark.parametrize("carried", [0.0, 1.5])
def test_only_a_run_that_leaves_its_piece_behind_is_told_to_go_further(pried, carried):
    figures = replace(pried.figures, lifted_share=1.6, carried_share=carried)
    warnings = scooping._dropped_warnings(figures)
    assert ["a longer stroke" in warning for warning in warnings] == [True] * (carried == 0)


@pytest.mark.slow
@pytest.mark.long
def test_half_a_block_gives_the_figures_of_a_whole_one(cup, pried):
    # Which side of an edge a point takes is chance, and moves one run by 2%. So take a mean.
    halves = [pried, *(simulate(cup, SOFT, PRY, CELL * scale) for scale in (0.9999, 1.0001))]
    plans = (replace(one.plan, block=replace(one.plan.block, is_half=False)) for one in halves)
    wholes = [run_simulation(plan) for plan in plans]
    assert len(wholes[0].points.start) == 2 * len(pried.points.start)

    def figures(run):
        loads = run.history.force_mm2[:, ::2], run.history.moment_mm3[:, 1:2]
        return run.figures.lifted_share, *(np.linalg.norm(one, axis=1).mean() for one in loads)

    half, whole = (np.mean(list(map(figures, runs)), 0) for runs in (halves, wholes))
    assert whole[0] == pytest.approx(half[0], abs=0.02)
    assert whole[1:] == pytest.approx(half[1:], rel=0.02)


def test_twice_the_size_takes_four_times_the_force(cup, pried):
    large = ScoopPart(replace(cup.mesh, vertices=2 * cup.mesh.vertices), 120, 72, 72, 12, 3.6)
    tough = replace(SOFT, surface_energy_over_strength_mm=2 * SOFT.surface_energy_over_strength_mm)
    figures = simulate(large, tough, PRY, 2 * CELL).figures
    assert figures.move.force_n == pytest.approx(4 * pried.figures.move.force_n)
    assert figures.move.moment_n_m == pytest.approx(8 * pried.figures.move.moment_n_m)


def test_a_run_that_makes_energy_has_no_result(cup, monkeypatch):
    honest = body.work_of
    monkeypatch.setattr(body, "work_of", lambda *loads: honest(*loads) / 2)
    with pytest.raises(ScoopError, match="more energy than the hand put in"):
        simulate(cup, SOFT, PRESS_ONLY)


def test_vtk_reads_the_points_that_the_figures_count_and_the_closed_scoop(pried, cup, tmp_path):
    (tmp_path / "run.vtu").write_bytes(encode_paraview(*final_state(pried)))
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "run.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    places = vtk_to_numpy(grid.GetPoints().GetData())
    tool, lifted, moved = (
        vtk_to_numpy(grid.GetPointData().GetArray(name))
        for name in ("tool", "lifted", "displacement_mm")
    )
    assert (lifted == (moved[:, 2] > 18)).all()
    assert lifted.sum() * (CELL / 2) ** 3 / 1e3 == pytest.approx(pried.figures.lifted_volume_ml)
    assert (places - moved)[tool == 0, 2].max() == pytest.approx(-CELL / 4, abs=1e-3)
    corners = places[vtk_to_numpy(grid.GetCells().GetConnectivityArray())[(tool == 0).sum() :]]
    assert grid.GetNumberOfCells() == 1 + len(cup.mesh.triangles)
    shell = 2 / 3 * math.pi * (36**3 - 30**3)
    assert np.linalg.det(corners.reshape(-1, 3, 3)).sum() / 6 == pytest.approx(shell, rel=0.01)


def test_the_tables_forces_along_its_path_do_the_work_that_it_gives(cup):
    run = simulate(cup, SOFT, choose_stroke("pull", 60, travel=10))
    rows = list(csv.DictReader(io.StringIO(encode_force_table(force_columns(run)).decode())))
    ways = {"press": ("force_z_n", -1), "move": ("force_x_n", 1), "lift": ("force_z_n", 1)}
    forces = [float(row[ways[row["phase"]][0]]) * ways[row["phase"]][1] for row in rows]
    metres = np.diff([float(row["path_mm"]) for row in rows], prepend=0) / 1e3
    assert forces @ metres == pytest.approx(float(rows[-1]["work_j"]), rel=1e-3)
    assert float(rows[-1]["work_j"]) > 0


@pytest.mark.slow
def test_the_animation_loops_and_shows_the_scoop_end_higher_than_it_began(pried):
    gif = Image.open(io.BytesIO(animate(pried)))
    frames = [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(gif)]
    first, last = (np.nonzero(frames[n][..., 1] - frames[n][..., 0] > 50)[0] for n in (0, -1))
    assert gif.info["loop"] == 0
    assert len(frames) > 20
    assert last.mean() < first.mean() - 10
