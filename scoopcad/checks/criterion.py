"""When a printed material fails. Its layers are planes of constant z."""

import numpy as np

from scoopcad.design.profiles import Material
from scoopcad.solid.blueprint import Floats

MEGAPASCAL = 1e6
Stress = Floats | float


def utilization(
    material: Material,
    xx: Stress = 0.0,
    yy: Stress = 0.0,
    zz: Stress = 0.0,
    xy: Stress = 0.0,
    yz: Stress = 0.0,
    zx: Stress = 0.0,
) -> Floats:
    """One over the safety factor, for stresses in MPa.

    The worse of von Mises' stress against the strength along the layers, and of the traction
    between layers against the strength across them. Compression counts like tension, since a
    scoop is pushed as well as pulled.
    """
    normal = ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2
    yields = np.sqrt(normal + 3 * (xy**2 + yz**2 + zx**2)) / material.strength
    splits = between_layers(zz, np.hypot(yz, zx)) / material.layer_strength
    return np.asarray(MEGAPASCAL * np.maximum(yields, splits))


def between_layers(normal: Stress, shear: Stress) -> Floats:
    """We have no shear strength for the bond, so shear counts as it does for von Mises."""
    return np.asarray(np.sqrt(normal**2 + 3 * shear**2))
