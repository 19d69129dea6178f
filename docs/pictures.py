"""Draws the manual's pictures from the product.

    python -m docs.pictures [dimensions] [designer] [curl] [strokes FOLDER]

FOLDER is that of the simulation's studies. `curl` also renews its files in outputs/.
"""

import shutil
import sys
import tempfile
from io import BytesIO
from pathlib import Path

import numpy as np
import shapely
from PIL import Image
from playwright.sync_api import sync_playwright
from shapely.plotting import plot_polygon

import scoopcad
from benchmarks.serving import designer
from benchmarks.simulation.parts import built
from benchmarks.simulation.studies import Run, simulated
from scoopcad.contact.choice import choose_contact
from scoopcad.geometry.mesh import Mesh
from scoopcad.geometry.section import section
from scoopcad.heads import head_of
from scoopcad.report import animation
from scoopcad.report.figure import INK, ORANGE, TEAL, new_figure, to_png
from scoopcad.report.preview import BACKDROP, render_preview
from scoopcad.request.resolve import resolve
from scoopcad.serve.dimensions import dimensions
from scoopcad.solid.draft_mesh import draft_mesh

HERE = Path(__file__).parent
OUTPUTS = HERE.parent / "outputs"
# Where each name stands, in mm: beside the section (x and z), and beside the plan (x and y).
IN_SECTION = {
    "claw.tip_width": (-5, 84),
    "claw.depth": (-62, 66),
    "claw.shank": (-62, 52),
    "claw.standoff": (-62, 40),
    "claw.rib": (-62, 26),
    "ball_diameter": (0, 24),
    "bowl.wall": (52, 44),
    "bowl.foot_diameter": (-16, -12),
    "handle.neck_height": (70, 34),
    "handle.neck_length": (56, -12),
    "handle.knuckle_clearance": (120, 62),
    "handle.height": (158, 40),
}
IN_PLAN = {
    "claw_width": (-62, 14),
    "claw.flare": (-60, -34),
    "handle.neck_width": (68, 28),
    "handle.width": (116, 28),
    "handle.hole_diameter": (158, -28),
    "handle.length": (92, -28),
}
IN_CURL = {
    "edge.width": (-40, 56),
    "edge.taper": (-52, 10),
    "handle.angle": (4, 54),
    "bowl.wall": (-6, -9),
    "handle.neck_height": (66, 42),
    "handle.length": (90, -9),
}


def draw_dimensions() -> None:
    design = resolve({}).design
    plan = head_of(design).plan(choose_contact(design).pattern)
    mesh, lines, figure = draft_mesh(plan.blueprint), dimensions(design, plan), new_figure(9, 6.4)
    views = (IN_SECTION, [0, 2, 1], 0.01), (IN_PLAN, [0, 1, 2], plan.contact_z)
    for axes, (names, order, cut) in zip(figure.subplots(2), views, strict=True):
        turned = mesh.vertices[:, order]
        facets = shapely.polygons(turned[mesh.triangles, :2])
        outline = shapely.union_all(facets[shapely.area(facets) > 1e-6], grid_size=1e-3)
        plot_polygon(outline.buffer(0.02), axes, False, facecolor=(TEAL, 0.2), linewidth=0)
        plot_polygon(section(turned, mesh.triangles, cut), axes, False, facecolor=TEAL, linewidth=0)
        _label(axes, lines, names, order[:2])
        axes.set(xlim=(-82, 185), aspect=1)
        axes.axis("off")
    figure.subplots_adjust(0, 0, 1, 0.95, hspace=0.15)
    (HERE / "dimensions.png").write_bytes(to_png(figure))


def draw_curl() -> None:
    with tempfile.TemporaryDirectory() as folder:
        written = scoopcad.build(template="curl", strict=True, out=Path(folder, "curl")).folder
        for suffix in ("stl", "3mf"):
            shutil.copyfile(written / f"scoop.{suffix}", OUTPUTS / f"curl-60mm.{suffix}")
    mesh = Mesh.welded((OUTPUTS / "curl-60mm.stl").read_bytes())
    design = resolve({"template": "curl"}).design
    lines = dimensions(design, head_of(design).plan(choose_contact(design).pattern))
    figure = new_figure(9, 3.1)
    axes = figure.subplots()
    cut = section(mesh.vertices[:, [0, 2, 1]], mesh.triangles, 0.01)
    plot_polygon(cut, axes, False, facecolor=TEAL, linewidth=0)
    _label(axes, lines, IN_CURL, [0, 2])
    axes.set(xlim=(-66, 150), ylim=(-14, 60), aspect=1)
    axes.axis("off")
    figure.subplots_adjust(0, 0, 1, 1)
    figure.set_facecolor(np.divide(BACKDROP, 255))
    drawing = Image.open(BytesIO(to_png(figure)))
    size = drawing.width // 2, drawing.width // 3
    sheet = Image.new("RGB", (drawing.width, size[1] + drawing.height), BACKDROP)
    for index, view in enumerate([(-120, 35), (-60, -35)]):
        picture = render_preview(mesh.vertices, mesh.triangles, *view, size)
        sheet.paste(Image.open(BytesIO(picture)), (index * size[0], 0))
    sheet.paste(drawing, (0, size[1]))
    sheet.save(HERE / "curl-part.png", optimize=True)


def _label(axes, lines: dict, names: dict, order: list[int]) -> None:
    for key, place in names.items():
        line = np.array(lines[key])[:, order]
        axes.plot(*line.T, color=ORANGE, marker="o", markersize=3, markevery=len(line) - 1)
        leader = {"arrowstyle": "-", "color": INK, "linewidth": 0.5, "shrinkB": 0}
        style = {"ha": "center", "va": "center", "family": "monospace", "size": 9}
        axes.annotate(key, line.mean(axis=0), place, arrowprops=leader, color=INK, **style)


def draw_designer() -> None:
    with designer() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        page.set_default_timeout(900_000)
        page.goto(address)
        page.check("[name=ice_cream][value=soft]")
        page.click("#simulate")
        page.locator("#playback").wait_for()
        page.fill("#time", str(int(0.3 * int(page.get_attribute("#time", "max")))))
        page.locator("#time").blur()
        page.wait_for_timeout(2000)
        page.screenshot(path=HERE / "designer.png")


def draw_strokes(folder: Path) -> None:
    run = simulated(folder, Run("curl", "soft", "drag", "pan"))
    (HERE / "curl.gif").write_bytes(animation.animate(run))
    for scoop in ("curl", "blades", "classic"):
        mesh = built(scoop, folder).mesh
        view = render_preview(mesh.vertices, mesh.triangles, size=(640, 340))
        (HERE / f"{scoop}.png").write_bytes(view)


if __name__ == "__main__":
    if "dimensions" in sys.argv:
        draw_dimensions()
    if "designer" in sys.argv:
        draw_designer()
    if "curl" in sys.argv:
        draw_curl()
    if "strokes" in sys.argv:
        draw_strokes(Path(sys.argv[-1]))
