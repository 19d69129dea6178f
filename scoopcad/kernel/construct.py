"""Builds a blueprint in CadQuery. Each boolean's result is checked, since most fail silently."""

import math
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_Sewing,
)
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from optimizer.utils.arrays import Floats
from scoopcad.errors import ScoopError
from scoopcad.solid.blueprint import STEEPEST_OVERHANG, Band, Blueprint, Bore, Loft, Revolution

# The kernel integrates a face with a fixed number of points, so one with many spans has the
# wrong volume, here and in every program that opens the STEP file.
_MAX_SPANS_PER_FACE = 8
# Degrees. Booleans are more robust if the seam is off the part's plane of symmetry.
_SEAM = 7.0
_SHIFTS_MM = (0.0, 0.01, -0.017)


def construct(blueprint: Blueprint) -> cq.Solid:
    blank, lofts = _solid(blueprint.blank), [_lofted(loft) for loft in blueprint.lofts]
    try:
        joined, volume = _joined(blank, lofts, "the parts")
    except ScoopError:
        # One at a time is slower, but often succeeds, and otherwise finds the part at fault.
        joined = blank
        for loft, body in zip(blueprint.lofts, lofts, strict=True):
            joined, volume = _joined(joined, [body], loft.name)

    hollows = [_solid(one) for one in blueprint.hollows]
    cavities = [hollows.pop(0)] if isinstance(blueprint.blank, Revolution) else []
    part = _hollowed(joined, cavities, hollows)
    if not 0 < part.Volume() < volume - 0.99 * sum(one.Volume() for one in cavities):
        raise ScoopError("the CAD kernel left material in the bowl's cavity")
    if not part.isValid():
        raise ScoopError("the CAD kernel made a solid that is not valid")
    return part


def _solid(shape: Revolution | Bore | Loft) -> cq.Solid:
    if isinstance(shape, Loft):
        return _lofted(shape)
    return _bored(shape) if isinstance(shape, Bore) else _revolved(shape)


def _joined(base: cq.Solid, parts: list[cq.Solid], name: str) -> tuple[cq.Solid, float]:
    """The union, and its volume."""
    volumes = [body.Volume() for body in (base, *parts)]
    joined = _one_solid(base.fuse(*parts), f"join {name} to the bowl")
    if not max(volumes) < (volume := joined.Volume()) < sum(volumes) * 1.001:
        raise ScoopError(f"the CAD kernel lost material when it joined {name} to the bowl")
    return joined, volume


def _hollowed(body: cq.Solid, cavities: list[cq.Solid], hollows: list[cq.Solid]) -> cq.Solid:
    """A cut can return a valid solid that was not cut. A slight shift of the hollows cures that."""
    size = 2 * max(math.hypot(*corner.toTuple()) for corner in body.Vertices())
    below_bed = cq.Solid.makeBox(2 * size, 2 * size, size, (-size, -size, -size))
    for shift in _SHIFTS_MM:
        tools = [one.translate(cq.Vector(shift, shift / 3, 0)) if shift else one for one in hollows]
        part = _one_solid(body.cut(below_bed, *cavities, *tools), "hollow the bowl")
        if not any(part.isInside(tool.Center()) for tool in tools):
            return part
    raise ScoopError("the CAD kernel left material in a hollow of the handle")


def _one_solid(shape: cq.Shape, task: str) -> cq.Solid:
    solids = shape.Solids()
    if len(solids) != 1:
        raise ScoopError(f"the CAD kernel could not {task}: it made {len(solids)} solids")
    return solids[0]


def _revolved(profile: Revolution) -> cq.Solid:
    sketch = cq.Workplane("XZ").moveTo(*profile.start)
    for step in profile.steps:
        sketch = (
            sketch.lineTo(*step[0]) if len(step) == 1 else sketch.threePointArc(step[0], step[1])
        )
    solid = sketch.close().revolve(360, (0, 0, 0), (0, 1, 0), clean=False).findSolid().Solids()[0]
    return solid.rotate((0, 0, 0), (0, 0, 1), _SEAM).translate(cq.Vector(profile.x, 0, 0))


def _bored(bore: Bore) -> cq.Solid:
    y, z = bore.radius * math.cos(STEEPEST_OVERHANG), bore.radius * math.sin(STEEPEST_OVERHANG)
    return (
        cq.Workplane("YZ", origin=(bore.start, 0, bore.z))
        .moveTo(y, z)
        .threePointArc((0, -bore.radius), (-y, z))
        .lineTo(0, bore.radius / math.sin(STEEPEST_OVERHANG))
        .close()
        .extrude(bore.end - bore.start)
        .findSolid()
        .Solids()[0]
    )


def _lofted(loft: Loft) -> cq.Solid:
    sewing = BRepBuilderAPI_Sewing(1e-6)
    starts, ends = [], []
    for skin in loft.skins:
        bands = [_patches(skin.breaks, band) for band in skin.bands]
        for patch in (patch for band in bands for patch in band):
            sewing.Add(BRepBuilderAPI_MakeFace(patch, 1e-7).Face())
        starts.append(_border(bands[0], skin.bands[0].knots[0]))
        ends.append(_border(bands[-1], skin.bands[-1].knots[-1]))
    for outer, *holes in (starts, ends):
        sewing.Add(cq.Face.makeFromWires(outer, holes).wrapped)
    sewing.Perform()
    shells = cq.Shape.cast(sewing.SewedShape()).Shells()
    if sewing.NbFreeEdges() or len(shells) != 1:
        raise ScoopError(f"the CAD kernel could not close the surface of {loft.name}")
    return cq.Solid.makeSolid(shells[0])


def _border(patches: list[Geom_BSplineSurface], along: float) -> cq.Wire:
    edges = (BRepBuilderAPI_MakeEdge(patch.VIso(along)).Edge() for patch in patches)
    return cq.Wire.assembleEdges(cq.Edge(edge) for edge in edges)


def _patches(breaks: Floats, band: Band) -> list[Geom_BSplineSurface]:
    along, around, _ = band.poles.shape
    poles = TColgp_Array2OfPnt(1, around, 1, along)
    for row, points in enumerate(band.poles.tolist(), 1):
        for column, point in enumerate(points, 1):
            poles.SetValue(column, row, gp_Pnt(*point))
    around_knots, around_counts = knot_arrays(breaks)
    along_knots, along_counts = knot_arrays(band.knots)
    tube = Geom_BSplineSurface(
        poles, around_knots, along_knots, around_counts, along_counts, 3, band.degree, True, False
    )
    cuts = np.linspace(0, around, math.ceil(around / _MAX_SPANS_PER_FACE) + 1).round().astype(int)
    patches = [tube.Copy() for _ in cuts[1:]]
    for patch, start, end in zip(patches, breaks[cuts[:-1]], breaks[cuts[1:]], strict=True):
        patch.Segment(start, end, band.knots[0], band.knots[-1])
    return patches


def knot_arrays(sequence: Floats) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    distinct, repeats = np.unique(sequence, return_counts=True)
    knots = occ_array(TColStd_Array1OfReal, distinct.tolist())
    return knots, occ_array(TColStd_Array1OfInteger, repeats.tolist())


def occ_array(kind: Any, values: list[Any]) -> Any:
    array = kind(1, len(values))
    for index, value in enumerate(values, 1):
        array.SetValue(index, value)
    return array
