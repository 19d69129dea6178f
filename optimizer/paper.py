"""The setting of Molinari and Pham-Ba, on which every `paper_ratio` is quoted."""

BALL_DIAMETER = 0.3
OUTER_DIAMETER = 0.5
MODULUS = 1.0
POISSON = 0.3
LOAD = 0.3
GRID = 256

# The paper divides by 12700, "a thin ring". We read that as a sum without the pixel area.
REFERENCE_ENERGY = 12700 / GRID**2
