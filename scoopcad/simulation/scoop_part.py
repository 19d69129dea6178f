"""The part that is simulated: its mesh, its main heights, and measurements of them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.transform import Rotation
from shapely import affinity

from optimizer.utils.arrays import Floats
from scoopcad.design.loads import FINGER_MM, HAND_BREADTH_MM
from scoopcad.geometry.mesh import Mesh
from scoopcad.geometry.section import section

CUBIC_MM_PER_ML = 1000
# These are shares of the ball's diameter.
_HEAD_REACH = 0.75  # the handle begins here, or beyond the last claw
_SIMULATED_REACH = 1.5  # the handle beyond this is never over the block
_SYMMETRY_TOLERANCE = 0.002  # a little more than the mesh's own
_SYMMETRY_SECTIONS = 20
_SURFACE_SAMPLES = 40_000


class SurfaceSamples(NamedTuple):
    """Points that are spread evenly over a surface, each standing for the same `area`."""

    points: Floats
    normals: Floats
    area: float


@dataclass(frozen=True)
class ScoopPart:
    """A part as it is printed, in millimetres: on z = 0, open to +z, with its handle along +x."""

    mesh: Mesh
    ball_diameter: float
    rim_z: float
    contact_z: float
    press_depth: float = 0.0  # how far under the surface a press takes the ball's centre
    edge_inset: float = 0.0  # how far under `centre_z` the cutting parts' width is measured
    has_socket: bool = False  # the hand then holds a rod, just beyond the part's end

    @property
    def centre_z(self) -> float:
        """The ball's centre is on the contact plane, but never inside the bowl."""
        return max(self.contact_z, self.rim_z)

    @property
    def bowl_ml(self) -> float:
        """A level portion: half of the ball, also where a flared bowl holds more."""
        return math.pi / 12 * self.ball_diameter**3 / CUBIC_MM_PER_ML

    @cached_property
    def in_use(self) -> Floats:
        """The vertices about the ball's centre, with the scoop turned to face the ice cream."""
        return (self.mesh.vertices - (0, 0, self.centre_z)) * (1, -1, -1)

    @cached_property
    def head_reach(self) -> float:
        """How far along x the bowl and the claws go."""
        claws = self.mesh.vertices[self.mesh.vertices[:, 2] >= self.rim_z, 0]
        return float(claws.max(initial=_HEAD_REACH * self.ball_diameter))

    @cached_property
    def head(self) -> Floats:
        """The vertices of the bowl and the claws, in use."""
        return self.in_use[self.in_use[:, 0] <= self.head_reach]

    @property
    def simulated_reach(self) -> float:
        return self.head_reach + (_SIMULATED_REACH - _HEAD_REACH) * self.ball_diameter

    @cached_property
    def surface(self) -> SurfaceSamples:
        """In use. Unlike the vertices, these are as dense on a long flat face as on a fillet."""
        corners = self.in_use[self.mesh.triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        areas = np.linalg.norm(normals, axis=1) / 2
        area = float(areas.sum()) / _SURFACE_SAMPLES
        chosen = np.searchsorted(np.cumsum(areas), area * (np.arange(_SURFACE_SAMPLES) + 0.5))
        weights = np.random.default_rng(0).dirichlet(np.ones(3), _SURFACE_SAMPLES)
        points = np.einsum("nc,nci->ni", weights, corners[chosen])
        return SurfaceSamples(points, normals[chosen] / (2 * areas[chosen, None]), area)

    @cached_property
    def grip(self) -> Floats:
        """The hand's frame within `in_use`: at the middle of the grip, with x along the handle.

        The hand covers the handle's last `HAND_BREADTH_MM`, or all of a shorter one.
        """
        end = float(self.in_use[:, 0].max())
        held = min(HAND_BREADTH_MM, end - self.head_reach)
        frame = np.eye(4)
        frame[0, 3] = end
        if held > 1:
            # A socket's neck is off the rod's axis, so only its mouth is measured.
            shares = (0.05, 0.05) if self.has_socket else (0.75, 0.25)
            near, far = (self._handle_centre(end - share * held) for share in shares)
            x, y, z = far - near
            angles = math.atan2(y, x), -math.atan2(z, math.hypot(x, y))
            frame[:3, :3] = Rotation.from_euler("ZY", angles).as_matrix()
            frame[:3, 3] = (near + far) / 2
        if self.has_socket:
            frame[0, 3] = end + HAND_BREADTH_MM / 2
        return frame

    @cached_property
    def hand(self) -> Floats:
        """Points on a fist, in use: a cylinder that stands a finger's thickness off the grip."""
        end = float(self.in_use[:, 0].max())
        middle = min(self.grip[0, 3], end - 1)
        radius = np.ptp(self._handle_bounds(middle), axis=0).mean() / 2 + FINGER_MM
        half = abs(end - self.grip[0, 3])
        along, angles = np.meshgrid(np.linspace(-half, half, 19), np.radians(range(0, 360, 15)))
        around = radius * np.cos(angles), radius * np.sin(angles)
        points = np.stack([along, *around], axis=-1).reshape(-1, 3)
        return np.asarray(points @ self.grip[:3, :3].T + self.grip[:3, 3])

    def _handle_centre(self, x: float) -> Floats:
        return np.array([x, *self._handle_bounds(x).mean(axis=0)])

    def _handle_bounds(self, x: float) -> Floats:
        """The least and the greatest y and z of the cross-section."""
        bounds = section(self.in_use[:, [1, 2, 0]], self.mesh.triangles, x).bounds
        return np.asarray(np.nan_to_num(np.reshape(bounds, (2, 2))))

    def thinnest(self) -> float:
        """The width of the narrowest claw, or of the rim, where it meets the ice cream."""
        parts = shapely.get_parts(self._section(self.centre_z - self.edge_inset))
        circles = shapely.maximum_inscribed_circle(parts, 1e-4 * self.ball_diameter)
        return 2 * float(shapely.length(circles).min(initial=self.ball_diameter))

    def is_symmetric(self) -> bool:
        """Whether the part is its own mirror image across the handle's plane."""
        top, tolerance = self.mesh.vertices[:, 2].max(), _SYMMETRY_TOLERANCE * self.ball_diameter
        shares = (np.arange(_SYMMETRY_SECTIONS) + 0.5) / _SYMMETRY_SECTIONS
        # Half of the sections are spent on the claws, which differ if anything does.
        heights = np.interp(shares, (0, 0.5, 1), (0, min(self.rim_z, 0.9 * top), top))
        return all(self._is_symmetric_at(height, tolerance) for height in heights[::-1])

    def _section(self, z: float) -> shapely.Geometry:
        return section(self.mesh.vertices, self.mesh.triangles, z)

    def _is_symmetric_at(self, height: float, tolerance: float) -> bool:
        def cut(z: float) -> shapely.Geometry:
            return self._section(z).simplify(tolerance / 8)

        own = cut(height)
        stray = affinity.scale(own, 1, -1, origin=(0, 0)) - own.buffer(tolerance)
        # A section that grazes a surface magnifies the mesh's error, so look above and below too.
        for other in (height - tolerance, height + tolerance):
            if not stray.is_empty:
                stray -= cut(other).buffer(tolerance)
        return bool(stray.is_empty)
