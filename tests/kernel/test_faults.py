"""A CAD process that crashes, hangs or fails ends in a clear error, with nothing lost."""

import shutil
from dataclasses import replace

import pytest

import scoopcad
from benchmarks.random_designs import random_request
from scoopcad.checks.part import Part
from scoopcad.kernel import pool
from scoopcad.kernel.construct import construct
from scoopcad.kernel.pool import close_idle_kernels, warm_up
from scoopcad.request.resolve import resolve
from scoopcad.solid.draft_mesh import draft_mesh
from tests.building import plan_of


@pytest.fixture
def run_instead(monkeypatch, tmp_path):
    """The next kernel, and that one alone, runs this program."""

    def start(program):
        close_idle_kernels()
        (tmp_path / "faulty_kernel.py").write_text(program)
        with monkeypatch.context() as patch:
            patch.syspath_prepend(tmp_path)
            patch.setattr(pool, "TASKS", "faulty_kernel")
            warm_up()

    yield start
    close_idle_kernels()


def blueprint_of(**flags):
    return plan_of(resolve(flags).design).blueprint


@pytest.mark.slow
def test_a_crash_leaves_earlier_results_whole(default_build, tmp_path, run_instead):
    folder = shutil.copytree(default_build.folder, tmp_path / "earlier")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    run_instead("import os; os.read(0, 1); os._exit(139)")
    with pytest.raises(scoopcad.ScoopError, match=r"crashed \(status 139\)"):
        scoopcad.build(template="plain", out=folder)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert scoopcad.build(template="plain").report["claws"] == 0, "it costs one build only"


@pytest.mark.slow
def test_a_hang_is_stopped_and_costs_one_build(run_instead, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pool, "TIMEOUT_S", 0.2)
        run_instead("import time; time.sleep(600)")
        with pytest.raises(scoopcad.ScoopError, match="no answer"):
            scoopcad.build(template="plain")
    assert scoopcad.build(template="plain").report["claws"] == 0


def test_a_missing_system_library_is_named(run_instead):
    run_instead(f"import sys; sys.modules['cadquery'] = None; import {pool.TASKS}")
    with pytest.raises(scoopcad.ScoopError, match="install libgl1"):
        scoopcad.build(template="plain")


@pytest.mark.slow
def test_a_hollow_that_the_kernel_silently_leaves_is_cut_again_or_refused(monkeypatch):
    """OpenCascade's first cut of this steel grip leaves it solid. The draft has no such cut."""
    design = random_request(60, "curl")[1].design
    blueprint = plan_of(design).blueprint
    volume = Part.read(draft_mesh(blueprint).stl()).volume_cm3
    assert construct(blueprint).Volume() / 1000 == pytest.approx(volume, rel=0.005)
    monkeypatch.setattr("cadquery.Solid.cut", lambda body, *tools: body)
    with pytest.raises(scoopcad.ScoopError, match="left material in a hollow"):
        construct(blueprint)


def test_a_claw_that_does_not_join_is_named():
    blueprint = blueprint_of(outlines=[[[(26, -5), (36, -5), (36, 5), (26, 5)]]])
    (skin,) = blueprint.lofts[-1].skins
    adrift = tuple(replace(band, poles=band.poles + 100) for band in skin.bands)
    claw = replace(blueprint.lofts[-1], skins=(replace(skin, bands=adrift),))
    with pytest.raises(scoopcad.ScoopError, match=r"could not join claw 1 \(at x = 31.0"):
        construct(replace(blueprint, lofts=(claw,)))
