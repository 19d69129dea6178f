"""The part in trimesh's three.js viewer, as a page of its own."""

import math

import numpy as np
import trimesh
from numpy.typing import ArrayLike
from trimesh.viewer.notebook import scene_to_html
from trimesh.visual.material import PBRMaterial

from scoopcad.report.preview import AZIMUTH, ELEVATION, PART_COLOUR
from scoopcad.report.surface import Surface
from scoopcad.report.zbuffer import direction

FIELD_OF_VIEW_DEGREES = 24
# The shape of the frame in page.css.
ASPECT = 16 / 9
# The viewer always starts with its y axis upright.
Z_UP_TO_Y_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])


def viewer_page(vertices: ArrayLike, triangles: ArrayLike) -> str:
    """It opens on the preview's view, with z up."""
    surface = Surface.of(vertices, triangles)
    # The viewer's one lamp shines from the camera to the origin, so the part is centred there.
    points = surface.vertices - (surface.vertices.min(axis=0) + surface.vertices.max(axis=0)) / 2
    corners, normals = surface.triangles.ravel(), surface.normals.reshape(-1, 3)
    # A vertex is repeated only where a crease gives it more than one normal.
    keys = np.round(50 * (normals + 1)).astype(np.int64) @ (1, 101, 101**2) + corners * 101**3
    _, first, faces = np.unique(keys, return_index=True, return_inverse=True)
    material = PBRMaterial(
        baseColorFactor=[*(0.45 * PART_COLOUR**0.6), 1.0],
        emissiveFactor=0.16 * PART_COLOUR**0.6,
        metallicFactor=0.0,
        roughnessFactor=0.6,
    )
    mesh = trimesh.Trimesh(
        points[corners[first]] @ Z_UP_TO_Y_UP.T,
        faces.reshape(-1, 3),
        vertex_normals=normals[first] @ Z_UP_TO_Y_UP.T,
        visual=trimesh.visual.TextureVisuals(material=material),
        process=False,
    )

    pose = np.eye(4)
    axes = [(AZIMUTH + 90, 0), (AZIMUTH, ELEVATION + 90), (AZIMUTH, ELEVATION)]
    pose[:3, :3] = np.transpose([direction(*angles) for angles in axes])
    across, up, near = (points @ pose[:3, :3]).T
    slope = math.tan(math.radians(FIELD_OF_VIEW_DEGREES / 2))
    distance = float((near + 1.15 * np.maximum(abs(across) / ASPECT, abs(up)) / slope).max())
    pose[:3, 3] = distance * pose[:3, 2]
    pose[:3] = Z_UP_TO_Y_UP @ pose[:3]
    camera = trimesh.scene.Camera(
        name="view",  # its default is random
        fov=(FIELD_OF_VIEW_DEGREES,) * 2,
        z_near=distance / 50,
        z_far=distance * 50,
    )
    return scene_to_html(trimesh.Scene(mesh, camera=camera, camera_transform=pose))
