"""A kernel stays warm between builds, and never outlives the process that started it."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

import scoopcad
from scoopcad.kernel import pool
from tests.sweeps.running import has_ended, wait_until

ASK_AND_WAIT = """
import sys
from scoopcad.kernel.pool import borrowed_kernel

with borrowed_kernel() as kernel:
    if sys.argv[1] == "loaded":
        kernel.submit("export_last_build").exception()
print(flush=True)
input()
"""


def kernels():
    alive = (child for child in psutil.Process().children() if not has_ended(child))
    return {child for child in alive if pool.TASKS in child.cmdline()}


@pytest.mark.slow
@pytest.mark.long
def test_builds_share_a_kernel_until_it_dies_or_idles(default_build, monkeypatch):
    scoopcad.build(template="plain")
    first = kernels()
    with pytest.raises(scoopcad.InputError, match="close the bowl's mouth"):
        scoopcad.build(outlines=[[[(1, 1), (9, 1), (9, 9)]]])
    assert scoopcad.build(ball_diameter=0.3).report["checks"] == default_build.report["checks"]
    assert kernels() == first != set()

    for kernel in first:
        kernel.kill()
    wait_until(lambda: not kernels())
    monkeypatch.setattr(pool, "IDLE_S", 0.0)
    with pool.borrowed_kernel() as replacement:
        assert replacement.is_idle
    wait_until(lambda: not kernels())


def test_a_kernel_starts_before_anything_slow_is_imported():
    program = "import sys, scoopcad.kernel.pool as pool; pool.warm_up(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"subprocess", "numpy", "pydantic", "cadquery"} & set(loaded) == {"subprocess"}


def test_two_borrowers_never_share_one():
    with pool.borrowed_kernel() as one, pool.borrowed_kernel() as other:
        assert one is not other
    pool.close_idle_kernels()


@pytest.mark.parametrize(
    ("state", "end"), [("loading", "exit"), ("loading", "SIGKILL"), ("loaded", "SIGTERM")]
)
def test_no_kernel_or_scratch_folder_outlives_its_parent(tmp_path, state, end):
    with psutil.Popen(
        [sys.executable, "-c", ASK_AND_WAIT, state],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    ) as parent:
        parent.stdout.readline()
        (kernel,) = parent.children()
        assert any(tmp_path.iterdir())
        if end == "exit":
            parent.communicate(b"\n")
        else:
            parent.send_signal(getattr(signal, end, signal.SIGTERM))
    wait_until(lambda: has_ended(kernel))
    assert not any(tmp_path.iterdir())
