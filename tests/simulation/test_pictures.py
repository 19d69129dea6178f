"""The animation and the verdict of short, coarse drags."""

import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from benchmarks.simulation.parts import steel_scoop
from scoopcad.design.strokes import choose_stroke
from scoopcad.design.tubs import TUBS, FilledTub
from scoopcad.report.animation import HEADER, PANEL, SCOOP, animate
from scoopcad.report.scene import TUB
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.scooping import simulate_scoop

pytestmark = pytest.mark.slow


def dragged(tub=None, **values):
    stroke = replace(choose_stroke("drag", 60, **values), tub=tub)
    return simulate_scoop(steel_scoop(), ICE_CREAMS["soft"], stroke, 6.0)


def columns_of(colour, run, frame):
    """Of the section's pixels with this colour."""
    gif = Image.open(io.BytesIO(animate(replace(run, frames=(run.frames[0], frame)))))
    gif.seek(1)
    section = np.asarray(gif.convert("RGB"), int)[HEADER : HEADER + PANEL[1], PANEL[0] :]
    return np.nonzero(abs(section - colour).max(axis=2) < 6)[1]


@pytest.fixture(scope="module")
def in_pint():
    return dragged(FilledTub(TUBS["pint"]))


def test_the_portion_is_that_of_all_passes_and_the_verdict_says_that_one_was_simulated(in_pint):
    figures = in_pint.figures
    one = figures.carried_share * 2 / 3 * np.pi * 3**3
    assert figures.passes > 1
    assert figures.portion_ml == pytest.approx(figures.passes * one)
    whole = f"so about {figures.portion_ml:.0f} mL in {figures.passes} passes."
    assert figures.verdict.startswith(f"Carries {one:.0f} mL in the one simulated pass, {whole}")
    assert f"drag, {figures.settings.cut_depth_mm:.0f} mm deep," in figures.verdict


def test_the_section_shows_the_tubs_walls_on_both_sides_of_the_cut(in_pint):
    frame = min(in_pint.frames, key=lambda one: one.pose[2, 3])
    walls, scoop = (columns_of(colour, in_pint, frame) for colour in (TUB, SCOOP))
    assert walls.min() < np.median(scoop) < walls.max()


def test_the_picture_moves_with_a_long_drag():
    run = dragged(travel=260, cut_depth=8)
    frames = [min(run.frames, key=lambda one: abs(one.pose[0, 3] - x)) for x in (90, 170)]
    first, second = (np.median(columns_of(SCOOP, run, frame)) for frame in frames)
    assert frames[1].pose[0, 3] - frames[0].pose[0, 3] > 60
    assert abs(first - second) < 20  # a picture that stood still would show 60 mm as over 60 pixels
