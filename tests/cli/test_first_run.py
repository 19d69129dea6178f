"""The first run's notice, and the second process that compiles beside it."""

import os
import subprocess
import sys

import pytest

from optimizer.utils import jit
from scoopcad.cli.first_run import NOTICE, noticing_first_run
from scoopcad.utils.worker import Worker

# It prints each of our functions that Numba compiles, and does not find in its cache.
BUILD = """
import gc, scoopcad, scoopcad.precompile
from numba.core import event

scoopcad.precompile.compile_kernels()
gc.enable()
with event.install_recorder("numba:compile") as compiled:
    scoopcad.build(template="plain", ball_diameter=30)
print(*(one.data["dispatcher"].py_func.__module__ for _, one in compiled.buffer))
"""


def test_only_a_run_that_compiles_says_so_and_starts_the_helper(capsys, monkeypatch):
    calls = []
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(Worker, "submit", lambda worker, function: calls.append(function))
    double, negate = jit.njit(lambda x: 2 * x), jit.njit(lambda x: -x)
    for expected in (f"{NOTICE}\n", ""):
        with noticing_first_run(makes_part=True, is_shown=True):
            assert negate(double(1)) == -2
        assert (capsys.readouterr().err, calls) == (expected, ["compile_kernels"])


@pytest.mark.slow
@pytest.mark.long
def test_the_helper_compiles_every_kernel_of_the_solver_and_the_preview(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", BUILD], env=environment, capture_output=True, text=True, check=True
    )
    packages = {module.partition(".")[0] for module in done.stdout.split()}
    assert ("optimizer" in packages, "scoopcad" in packages) == (True, False)
