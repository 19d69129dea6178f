"""Shading for the preview: a sky and a key light, as directional lights with shadow maps."""

import math
from typing import NamedTuple

import numpy as np

from optimizer.utils.arrays import Floats
from optimizer.utils.jit import fast_helper, fast_kernel
from scoopcad.report import zbuffer
from scoopcad.report.surface import Indices, Surface
from scoopcad.report.zbuffer import EMPTY, Depths, FaceNumbers, project

SKY_LIGHTS = 18
KEY_LIGHTS = 6
KEY_SHARE = 0.45
KEY_SPREAD_DEGREES = 11
SHADOW_MAP = 128
BLUR_PASSES = 2
GOLDEN_ANGLE_DEGREES = 180 * (3 - math.sqrt(5))


class Lights(NamedTuple):
    """For each light: the direction to it, its share of the power, and its shadow map."""

    directions: Floats
    powers: Floats
    projections: Floats
    shadow_maps: Depths
    moments: Depths


def studio_lights(surface: Surface, azimuth: float, elevation: float) -> Lights:
    """Lights for a camera at these angles, with the key light above it and to its left."""
    upward = 1 if elevation >= 0 else -1
    angles = []
    for light in range(KEY_LIGHTS):
        turn = 2 * math.pi * light / KEY_LIGHTS
        around, up = KEY_SPREAD_DEGREES * 1.5 * math.cos(turn), KEY_SPREAD_DEGREES * math.sin(turn)
        angles.append((azimuth - 50 + around, upward * (50 + up)))
    for light in range(SKY_LIGHTS):
        height = math.degrees(math.asin((light + 0.5) / SKY_LIGHTS))
        angles.append((azimuth + light * GOLDEN_ANGLE_DEGREES, upward * height))
    size = (SHADOW_MAP, SHADOW_MAP)
    points, triangles = surface.vertices, surface.triangles
    projections = np.array([zbuffer.projection(points, *angle, size, 0.94) for angle in angles])
    maps = np.array(
        [zbuffer.rasterize(project(one, points), triangles, *size)[0] for one in projections]
    )
    counts = np.array([KEY_LIGHTS, SKY_LIGHTS])
    powers = np.repeat((KEY_SHARE, 1 - KEY_SHARE) / counts, counts)
    directions = np.array([zbuffer.direction(*angle) for angle in angles])
    return Lights(directions, powers, projections, maps, _blurred_moments(maps))


def _blurred_moments(maps: Depths) -> Depths:
    """Variance shadow maps (Donnelly and Lauritzen, 2006): soft shadows from one look-up."""
    farthest = np.where(maps > EMPTY / 2, maps, 0).min(axis=(1, 2), keepdims=True)
    depth = np.maximum(maps, farthest)
    moments = np.stack([depth, depth**2], axis=-1)
    for _ in range(BLUR_PASSES):
        moments[:, 1:-1] = (moments[:, :-2] + moments[:, 1:-1] + moments[:, 2:]) / 3
        moments[:, :, 1:-1] = (moments[:, :, :-2] + moments[:, :, 1:-1] + moments[:, :, 2:]) / 3
    return moments


def ground_light(lights: Lights, points: Floats) -> Floats:
    """The share of the light that reaches each of `points` on a level floor."""
    weights = lights.powers * abs(lights.directions[:, 2])
    lit = np.zeros(len(points))
    for weight, matrix, depth in zip(weights, lights.projections, lights.shadow_maps, strict=True):
        column, row, own = project(matrix, points).T
        # A shadow map's border is empty, so points beyond it are lit.
        row, column = (np.clip(index, 0, SHADOW_MAP - 1).astype(int) for index in (row, column))
        lit += weight * (depth[row, column] <= own)
    return lit / float(weights.sum())


def shade(
    faces: FaceNumbers, screen: Floats, surface: Surface, lights: Lights, eye: Floats, samples: int
) -> Depths:
    """For each pixel of `samples`² entries in `faces`: coverage, diffuse and specular light."""
    result = np.zeros((faces.shape[0] // samples, faces.shape[1] // samples, 3), dtype=np.float32)
    mesh = surface.vertices, surface.triangles, surface.normals
    # A kernel that allocates, or assigns to a slice, takes a second longer to compile.
    _shade(faces, screen, mesh, lights, eye, np.zeros((3, 3)), result)
    return result


@fast_kernel
def _shade(
    faces: FaceNumbers,
    screen: Floats,
    mesh: tuple[Floats, Indices, Floats],
    lights: Lights,
    eye: Floats,
    scratch: Floats,
    result: Depths,
) -> None:
    (vertices, triangles, normals), (height, width, _) = mesh, result.shape
    point, normal, last = scratch[0], scratch[1], scratch[2]
    samples = len(faces) // height
    share = 1 / (samples * samples)
    diffuse = specular = 0.0
    for row in range(height):
        for column in range(width):
            last[0] = last[1] = last[2] = 0.0
            for sample in range(samples * samples):
                y, x = row * samples + sample // samples, column * samples + sample % samples
                face = faces[y, x]
                if face < 0:
                    continue
                a, b, c = triangles[face, 0], triangles[face, 1], triangles[face, 2]
                px, py = x + 0.5 - screen[a, 0], y + 0.5 - screen[a, 1]
                bx, by = screen[b, 0] - screen[a, 0], screen[b, 1] - screen[a, 1]
                cx, cy = screen[c, 0] - screen[a, 0], screen[c, 1] - screen[a, 1]
                v = (px * cy - py * cx) / (bx * cy - by * cx)
                w = (bx * py - by * px) / (bx * cy - by * cx)
                u = 1 - v - w
                for k in range(3):
                    point[k] = u * vertices[a, k] + v * vertices[b, k] + w * vertices[c, k]
                    normal[k] = (
                        u * normals[face, 0, k] + v * normals[face, 1, k] + w * normals[face, 2, k]
                    )
                length = math.sqrt(_dot(normal, normal)) + 1e-30
                for k in range(3):
                    normal[k] /= length
                # Shading is the costly part, so a pixel repeats it only across an edge.
                if _dot(normal, last) < 0.98:
                    diffuse, specular = _phong(point, normal, eye, lights)
                    for k in range(3):
                        last[k] = normal[k]
                result[row, column, 0] += share
                result[row, column, 1] += share * diffuse
                result[row, column, 2] += share * specular


@fast_helper
def _dot(first: Floats, second: Floats) -> float:
    return float(first[0] * second[0] + first[1] * second[1] + first[2] * second[2])


@fast_helper
def _phong(point: Floats, normal: Floats, eye: Floats, lights: Lights) -> tuple[float, float]:
    directions, powers, projections, _, moments = lights
    facing = max(_dot(normal, eye), 0.0)
    diffuse = specular = 0.0
    for light in range(len(powers)):
        cosine = toward_eye = 0.0
        for k in range(3):
            cosine += normal[k] * directions[light, k]
            toward_eye += eye[k] * directions[light, k]
        if cosine <= 0:
            continue
        x, y, z = projections[light, 0, 3], projections[light, 1, 3], projections[light, 2, 3]
        texels = math.sqrt(projections[light, 0, 0] ** 2 + projections[light, 0, 1] ** 2)
        for k in range(3):
            # A normal offset of one texel prevents shadow acne.
            lifted = point[k] + normal[k] / texels
            x += projections[light, 0, k] * lifted
            y += projections[light, 1, k] * lifted
            z += projections[light, 2, k] * lifted
        column = min(max(int(x - 0.5), 0), SHADOW_MAP - 2)
        row = min(max(int(y - 0.5), 0), SHADOW_MAP - 2)
        right, down = x - 0.5 - column, y - 0.5 - row
        mean = square = 0.0
        for below, share in enumerate((1 - down, down)):
            for beside, weight in enumerate((share * (1 - right), share * right)):
                mean += weight * moments[light, row + below, column + beside, 0]
                square += weight * moments[light, row + below, column + beside, 1]
        variance = max(square - mean * mean, 0.1)
        lit = variance / (variance + max(mean - z, 0.0) ** 2)
        diffuse += powers[light] * lit * cosine
        if light < KEY_LIGHTS:
            specular += powers[light] * lit * max(2 * cosine * facing - toward_eye, 0.0) ** 12
    # Ambient light keeps the undersides visible, and a rim light shows the outline.
    return diffuse + 0.05 + 0.09 * facing, specular + 0.12 * (1 - facing) ** 3
