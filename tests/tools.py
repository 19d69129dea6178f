"""Outside programs that some tests need."""

import os
import shutil
import signal

import pytest


def require(program):
    """The program's path. Without it the test skips, except in CI, where it fails."""
    path = shutil.which(program)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"{program} is not installed")
    return path


def heed_ctrl_c():
    """For `preexec_fn`: a test run in the background inherits an ignored Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
