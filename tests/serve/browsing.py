"""Working the designer in a browser, and reading its 3D view."""

import re
import time

import pytest
from playwright.sync_api import expect

from tests.report.samples import pixels

PATIENCE_MS = 240_000  # only turns a hang into a failure
expect.set_options(timeout=PATIENCE_MS)
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def drop(page, name, text):
    page.evaluate(DROP, [name, text])
    expect(page.locator("#command")).to_contain_text(name)


def built(page):
    expect(page.locator("#status span")).to_have_text(re.compile("^Built"))


def simulated(page, name, text):
    drop(page, name, text)
    page.click("#simulate")
    expect(page.locator("#status span")).to_have_text(re.compile("simulated|failed|Check"))
    assert page.inner_text("#failure") == ""


def open_view(page, name):
    page.check(f"#views [value={name}]")


def view(page, condition=lambda image: True):
    """The 3D view's pixels, as soon as they meet `condition`."""
    deadline, box = time.monotonic() + PATIENCE_MS / 1000, page.locator("#view").bounding_box()
    while not condition(image := pixels(page.screenshot(clip=box))):
        assert time.monotonic() < deadline, "the 3D view never showed what was expected"
    return image


def shows(page, is_colour, share):
    return view(page, lambda image: is_colour(image).mean() > share)


def is_red(image):
    return image[..., 0] > 2 * image[..., 1:].max(axis=-1) + 20


def is_pink(image):
    return (image[..., [0, 2]] - image[..., [1]] > (50, 5)).all(axis=-1)


def is_yellow(image):
    return image[..., :2].min(axis=-1) - image[..., 2] > 60


def is_bluish_grey(image):
    return (abs(image[..., 2] - image[..., 0] - 17) < 13) & (image[..., 1] < image[..., 2] - 2)


def tab_to(page, selector):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab never reaches {selector}")


def assert_in_sight(page, selector):
    assert page.locator(selector).count()
    for element in page.locator(selector).all():
        expect(element).to_be_in_viewport(ratio=0.99)
