"""Fills Numba's cache with the kernels that a build needs last. `cli/first_run.py` runs it."""

import gc

from scoopcad.checks.stresses import warm_up_solver
from scoopcad.report.preview import warm_up_preview


def compile_kernels() -> None:
    gc.disable()  # it would take a twelfth of the time, and the process ends soon
    warm_up_solver()
    warm_up_preview()
