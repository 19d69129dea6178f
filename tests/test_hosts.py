"""scoopcad inside other programs, and on machines that are set up differently."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.sweeps.running import has_ended, wait_until
from tests.tools import heed_ctrl_c

# As CQ-editor runs a script: whatever it imported is dropped afterwards.
EDITOR = """
import sys, cadquery

SCRIPT = "import mine, scoopcad; print(mine.RUN, scoopcad.build(template='head').solid.isValid())"
for run in (1, 2):
    open("mine.py", "w").write(f"RUN = {run}" + " " * run)
    before = set(sys.modules)
    exec(SCRIPT, {})
    for name in set(sys.modules) - before:
        del sys.modules[name]
"""
NO_CACHE = """
import numba.core.caching
numba.core.caching.CacheImpl._locator_classes = []  # as if no folder were writable
import scoopcad.pipeline
"""
INTERRUPTED_IMPORT = """
import signal, sys
from scoopcad.cli import main

class Interrupting:
    def find_spec(self, name, *rest):
        if name == sys.argv[-1]:
            signal.raise_signal(signal.SIGINT)

sys.meta_path.insert(0, Interrupting())
main()
"""


def python(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=folder, capture_output=True, text=True, preexec_fn=heed_ctrl_c
    )


@pytest.mark.slow
@pytest.mark.long
def test_a_script_runs_twice_in_an_editor_that_drops_modules(tmp_path):
    done = python(tmp_path, "-c", EDITOR)
    assert done.stdout == "1 True\n2 True\n", done.stderr


@pytest.mark.slow
def test_every_module_loads_where_nothing_can_be_cached(tmp_path):
    done = python(tmp_path, "-c", NO_CACHE)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "arguments", [("-m", "scoopcad", "optimize"), ("-c", "import scoopcad; scoopcad.optimize()")]
)
def test_a_users_own_optimizer_is_named(tmp_path, arguments):
    (tmp_path / "optimizer.py").touch()
    done = python(tmp_path, *arguments)
    assert f"{tmp_path / 'optimizer.py'} hides scoopcad's own package" in done.stderr
    assert "ImportError" not in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("module", ["typer", "numpy"])
def test_an_early_ctrl_c_gives_one_line(tmp_path, module):
    done = python(tmp_path, "-c", INTERRUPTED_IMPORT, "optimize", "--out", module)
    assert (done.returncode, done.stderr) == (
        130,
        "Interrupted: earlier results are as they were\n",
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_sigterm_leaves_no_kernel_and_no_scratch_folder(tmp_path):
    command = [sys.executable, "-m", "scoopcad", "build"]
    with psutil.Popen(command, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        wait_until(process.children)
        (kernel,) = process.children()
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 128 + signal.SIGTERM
    wait_until(lambda: has_ended(kernel))
    assert not any(tmp_path.iterdir())
