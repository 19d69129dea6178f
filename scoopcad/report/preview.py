"""preview.png: a shaded view of the part, rendered with no display or GPU."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageFilter

from optimizer.utils.arrays import Floats
from scoopcad.formats.picture import encode_picture
from scoopcad.report.lighting import Lights, ground_light, shade, studio_lights
from scoopcad.report.surface import Surface
from scoopcad.report.zbuffer import direction, project, projection, rasterize

PART_COLOUR = np.array([0.09, 0.62, 0.62])  # linear RGB
BACKDROP = (248, 247, 244)
SHADOW = (62, 72, 80)
GAMMA = 2.2
SAMPLES = 2
SHADOW_COARSENESS = 6


def render_preview(
    vertices: ArrayLike,
    triangles: ArrayLike,
    azimuth: float = -120,
    elevation: float = 35,
    size: tuple[int, int] = (1280, 720),
) -> bytes:
    """A PNG of `size` pixels, from `azimuth` degrees anticlockwise of +x and `elevation` up."""
    surface = Surface.of(vertices, triangles)
    lights = studio_lights(surface, azimuth, elevation)
    camera = projection(surface.vertices, azimuth, elevation, size, fill=0.82)
    screen = project(camera, surface.vertices) * SAMPLES
    _, faces = rasterize(screen, surface.triangles, size[0] * SAMPLES, size[1] * SAMPLES)
    eye = direction(azimuth, elevation)
    light = shade(faces, screen, surface, lights, eye, SAMPLES)

    backdrop = Image.new("RGB", size, BACKDROP)
    if elevation > 1:
        backdrop.paste(SHADOW, mask=_shadow(lights, camera, surface.vertices[:, 2].min(), size))
    pixels = np.array(backdrop)
    covered = light[..., 0] > 0
    coverage, diffuse, specular = light[covered].T[..., None]
    linear = (1.15 * diffuse * PART_COLOUR + 0.75 * specular) / coverage
    colour = np.minimum(linear, 1) ** (1 / GAMMA)
    pixels[covered] = np.round(255 * colour * coverage + pixels[covered] * (1 - coverage))
    return encode_picture(Image.fromarray(pixels))


@cache
def warm_up_preview() -> None:
    """Load or compile the kernels, by drawing a tetrahedron."""
    triangles = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
    render_preview(np.vstack([np.zeros(3), np.eye(3)]), triangles, size=(32, 18))


def _shadow(lights: Lights, camera: Floats, floor: float, size: tuple[int, int]) -> Image.Image:
    """How dark the floor is at each pixel. It is soft, so a coarse grid will do."""
    across, down = (
        (np.arange(count) + 0.5) / count for count in (-(-n // SHADOW_COARSENESS) for n in size)
    )
    pixels = np.stack(np.meshgrid(across * size[0], down * size[1]), axis=-1).reshape(-1, 2)
    plan = (pixels - camera[:2, 2] * floor - camera[:2, 3]) @ np.linalg.inv(camera[:2, :2]).T
    light = ground_light(lights, np.column_stack([plan, np.full(len(plan), floor)]))
    # The faint, long shadows of low lights fade before the picture's edge can cut them off.
    fade = np.outer(*(np.minimum(10 * np.minimum(t, 1 - t), 1) for t in (down, across)))
    darkness = (1 - light.reshape(fade.shape)) ** 1.4 * fade
    coarse = Image.fromarray(np.round(230 * darkness).astype(np.uint8))
    return coarse.filter(ImageFilter.GaussianBlur(1.6)).resize(size, Image.Resampling.BILINEAR)
