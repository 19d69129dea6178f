"""report.html: the whole result in one file that works offline."""

import base64
import math
from importlib.resources import files
from typing import Any

import jinja2
from numpy.typing import ArrayLike


def render_page(
    report: dict[str, Any],
    pictures: dict[str, bytes],
    design_toml: str,
    mesh: tuple[ArrayLike, ArrayLike] | None,
) -> str:
    """Sections whose keys are not in `report` are left out, and so is the 3D view with no mesh."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=_shown, change=_change)
    viewer = None
    if mesh is not None:
        # Imported here so that a report with no part does not wait for trimesh.
        from scoopcad.report.viewer import viewer_page

        viewer = _base64(viewer_page(*mesh).encode())
    page = environment.get_template("page.html").render(
        report=report,
        pictures={name: f"data:image/png;base64,{_base64(png)}" for name, png in pictures.items()},
        design_toml=design_toml,
        viewer=viewer,
    )
    # A file name that is not valid Unicode must not stop the page from being saved.
    return page.encode(errors="replace").decode()


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode("ascii")


def _shown(value: object, digits: int = 3) -> str:
    """A value as a reader wants it: numbers to `digits` figures, but whole ones in full."""
    match value:
        case None:
            return "–"
        case bool():
            return "yes" if value else "no"
        case int():
            return str(value)
        case float() if math.isfinite(value) and abs(value) >= 10 ** (digits - 1):
            return f"{value:,.0f}"
        case float():
            return f"{value:z.{digits}g}"
        case list() | tuple():
            return ", ".join(_shown(item, digits) for item in value)
        case dict():
            return ", ".join(f"{key} {_shown(item, digits)}" for key, item in value.items())
    return str(value)


def _change(ratio: float) -> str:
    percent = round(100 * (ratio - 1))
    return f"{abs(percent):,}% {'more' if percent > 0 else 'less'}"
