"""One linear static solve by CalculiX."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.finite_elements.meshing import Tetrahedra
from scoopcad.solid.blueprint import Floats

# Under given forces, the stress does not depend on the modulus.
_MODULUS, POISSON = 1500.0, 0.35
_GMSH_TO_C3D10 = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def solve(mesh: Tetrahedra, forces: Floats, held: NDArray[np.bool_]) -> Floats:
    """Stress at the nodes, as xx, yy, zz, xy, yz, zx. `forces` and `held` are [node, axis]."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(_input_deck(mesh, forces, held))
        run = subprocess.run(
            ["ccx", "job"],
            cwd=folder,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
        )
        if run.returncode or "*ERROR" in run.stdout:
            raise RuntimeError(f"CalculiX failed: {run.stdout[-600:]}")
        block = Path(folder, "job.frd").read_text().partition(" -4  STRESS")[2].partition("\n -3")
    # The columns have a fixed width, and touch where a value is negative.
    rows = (row for row in block[0].splitlines() if row.startswith(" -1"))
    return np.array([[float(row[at : at + 12]) for at in range(13, 85, 12)] for row in rows])


def _input_deck(mesh: Tetrahedra, forces: Floats, held: NDArray[np.bool_]) -> str:
    elements = (mesh.elements[:, _GMSH_TO_C3D10] + 1).tolist()
    lines = [
        "*NODE",
        *(f"{n},{x:.9e},{y:.9e},{z:.9e}" for n, (x, y, z) in enumerate(mesh.nodes, 1)),
        "*ELEMENT,TYPE=C3D10,ELSET=PART",
        *(",".join(map(str, [n, *nodes])) for n, nodes in enumerate(elements, 1)),
        f"*MATERIAL,NAME=SOLID\n*ELASTIC\n{_MODULUS},{POISSON}",
        "*SOLID SECTION,ELSET=PART,MATERIAL=SOLID",
        "*STEP\n*STATIC\n*BOUNDARY",
        *(f"{node + 1},{axis + 1}" for node, axis in np.argwhere(held)),
        "*CLOAD",
        *(f"{node + 1},{axis + 1},{forces[node, axis]:.9e}" for node, axis in np.argwhere(forces)),
        "*EL FILE\nS\n*END STEP\n",
    ]
    return "\n".join(lines)
