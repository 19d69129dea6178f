"""The drag's fitted path and the loads at the grip, against geometry and statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from benchmarks.simulation.parts import STEEL_WALL, steel_scoop
from scoopcad.design.strokes import Waypoint, choose_stroke
from scoopcad.geometry.mesh import Mesh
from scoopcad.simulation.drag_path import ALLOWANCE
from scoopcad.simulation.grip_loads import in_handle_frame, moment_at_grip
from scoopcad.simulation.ice_cream import ICE_CREAMS
from scoopcad.simulation.motion import Motion, placed, pose_of
from scoopcad.simulation.raw_output import LoadHistory
from scoopcad.simulation.run_sizing import plan_simulation
from scoopcad.simulation.scoop_part import ScoopPart
from scoopcad.simulation.scooping import simulate_scoop, steady_cut

SOFT, RADIUS = ICE_CREAMS["soft"], 30 + STEEL_WALL


@pytest.fixture(scope="module")
def steel():
    return steel_scoop()


def drag(**given):
    return choose_stroke("drag", 60, **given)


def with_body(part, body):
    whole = trimesh.util.concatenate(trimesh.Trimesh(part.mesh.vertices, part.mesh.triangles), body)
    return replace(part, mesh=Mesh(np.array(whole.vertices), np.array(whole.faces)))


def segment_area(depth):
    angle = 2 * math.acos(1 - depth / RADIUS)
    return RADIUS**2 * (angle - math.sin(angle)) / 2


def groove_ml(motion):
    """What the rim's outer circle sweeps under the surface, from a map of its lowest heights."""
    angles = np.linspace(0, 2 * np.pi, 1500)
    rim = RADIUS * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    times = np.arange(0, motion.duration(1), 0.25)
    places = np.vstack([placed(motion.at(time, 1)[1], rim) for time in times])
    places = places[places[:, 2] < 0]
    _, pixels = np.unique(np.floor(2 * places[:, :2]) @ (1, 1e4), return_inverse=True)
    floor = np.zeros(pixels.max() + 1)
    np.minimum.at(floor, pixels, places[:, 2])
    return -floor.sum() / 4 / 1000


@pytest.mark.parametrize(
    ("given", "passes"),
    [
        ({}, 3),
        ({"cut_depth": 11}, 3),
        ({"cut_depth": 8}, 3),
        ({"cut_depth": 20}, 1),
        ({"travel": 150}, 1),
        ({"travel": 0}, 3),
    ],
)
def test_the_passes_together_sweep_the_portion(steel, given, passes):
    motion = Motion.of(steel, drag(**given))
    assert motion.path.passes == passes
    assert passes * groove_ml(motion) == pytest.approx(ALLOWANCE * steel.bowl_ml, rel=0.07)
    assert motion.path.fitted.items() >= given.items()
    lowest = min(placed(pose, steel.head)[:, 2].min() for pose in motion.poses())
    assert lowest == pytest.approx(-motion.path.fitted["cut_depth"], abs=0.3)


def test_the_usual_groove_has_an_eighth_of_the_diameter_squared(steel):
    depth = Motion.of(steel, drag()).path.fitted["cut_depth"]
    assert segment_area(depth) == pytest.approx(60**2 / 8, rel=0.02)


def test_the_back_of_a_shell_never_advances_into_the_ice_cream(steel):
    motion = Motion.of(steel, drag())
    normals = np.random.default_rng(0).normal(size=(3000, 3))
    normals = (
        normals[normals[:, 2] > 0] / np.linalg.norm(normals[normals[:, 2] > 0], axis=1)[:, None]
    )
    for time in np.arange(0, motion.duration(1), 2.0):
        before, after = (motion.at(when, 1)[1] for when in (time, time + 0.1))
        is_under = placed(before, RADIUS * normals)[:, 2] < 0
        # A sphere's turning does not move its surface, so only its centre's travel counts.
        advance = normals[is_under] @ before[:3, :3].T @ (after - before)[:3, 3]
        assert advance.max(initial=0) < 1e-4


def test_a_heel_behind_the_edge_lowers_the_tilt_until_it_clears_the_groove(steel):
    heel = trimesh.creation.box(bounds=[(-36, -15, steel.rim_z - 30), (-20, 15, steel.rim_z - 20)])
    part = with_body(steel, heel)
    path = Motion.of(part, drag()).path
    heights = placed(pose_of(path.cutting[0]), part.in_use[-8:])[:, 2]
    assert path.cutting[0].tilt < Motion.of(steel, drag()).path.cutting[0].tilt - 10
    assert heights.min() > 2 - path.fitted["cut_depth"]


def test_a_cut_that_misses_the_portion_or_the_cells_says_so(steel):
    short, coarse = plan_simulation(steel, SOFT, drag(cut_depth=4, travel=20)).warnings
    assert "3 passes of this drag cut only" in short
    assert "too coarse for a cut that is 4 mm deep" in coarse


def test_ten_times_the_travel_takes_under_ten_times_the_points_and_the_steps(steel):
    short, long = (plan_simulation(steel, SOFT, drag(travel=n, cut_depth=12)) for n in (60, 600))
    assert long.block.is_half
    assert long.block.radii[1:] == pytest.approx(short.block.radii[1:])
    assert long.points < 10 * short.points
    assert long.steps < 10 * short.steps
    assert long.block.masks()[0].sum() == pytest.approx(long.block.cells, rel=0.02)


@pytest.mark.parametrize(
    ("end", "has_socket", "grip_x"), [(200, False, 155), (105, False, 75), (105, True, 150)]
)
def test_the_grip_is_half_a_hand_from_the_handles_end(cup, end, has_socket, grip_x):
    part = with_body(cup, trimesh.creation.box(bounds=[(33, -10, 4), (end, 10, 20)]))
    expected = np.eye(4)
    expected[:3, 3] = grip_x, 0, 36 - 12
    assert replace(part, has_socket=has_socket).grip == pytest.approx(expected)


def test_the_grips_axis_follows_a_handle_that_slopes(cup):
    rod = trimesh.creation.cylinder(8, segment=[(30, 0, 30), (230, 0, 130)])
    axis = ScoopPart(with_body(cup, rod).mesh, 60, 200, 200).grip[:3, 0]
    assert axis == pytest.approx(np.array([2, 0, -1]) / math.sqrt(5), abs=1e-3)


def test_the_grip_takes_the_force_times_its_lever(cup):
    part = with_body(cup, trimesh.creation.box(bounds=[(33, -10, 4), (200, 10, 20)]))
    poses = np.array([pose_of(Waypoint(x=7, z=18, tilt=90))] * 2)  # the handle is upright
    force, edge = np.array([[1.0, 0, 0], [0, 1, 0]]), np.array([0, 0, -36])
    moment = np.cross(edge, force)
    at_grip = moment_at_grip(part, poses, force, moment)
    history = LoadHistory(None, None, force, moment, None, poses, at_grip)
    on_handle, about_handle = in_handle_frame(part, history)
    assert on_handle == pytest.approx(np.array([[0, 0, -1], [0, 1, 0]]))
    # A sideways force also twists the handle, which lies 24 mm behind the edge.
    assert about_handle == pytest.approx(np.array([[0, -191, 0], [24, 0, -191]]))


@pytest.mark.slow
def test_a_soft_ribbon_curls_into_the_bowl_with_no_peak_beyond_the_steady_cut(steel):
    run = simulate_scoop(steel, SOFT, drag(travel=38))  # in two passes, for a long ribbon
    figures, points = run.figures, run.points
    assert figures.portion_ml == pytest.approx(steel.bowl_ml, rel=0.15)
    assert figures.largest_piece_ml > 0.9 * figures.portion_ml / figures.passes
    # The ribbon was longer than the ball, and ends rolled up within it.
    centre = run.history.poses[-1, :3, 3]
    assert np.ptp(points.start[points.is_lifted, 0]) > 75
    assert np.quantile(np.linalg.norm(points.end[points.is_lifted] - centre, axis=1), 0.95) < 36
    steady = np.linalg.norm(steady_cut(steel, SOFT).force_mm2.mean(axis=0))
    peak = max(one.force_per_strength_mm2 for one in (figures.press, figures.move, figures.lift))
    assert 0.9 * steady < peak < 1.25 * steady
    # Clear of the ice cream, the ribbon's bouncing in the fast scoop is no load.
    assert not run.history.force_mm2[run.history.poses[:, 2, 3] > 45].any()
