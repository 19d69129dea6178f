"""The designer, as Chromium shows it. One server does for all, and keeps its builds."""

import contextlib
import re
import shlex
import tomllib
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from benchmarks.serving import designer
from scoopcad.cli.commands import app
from scoopcad.request.sources import LARGEST_FILE_BYTES
from scoopcad.request.templates import RECOMMENDED
from tests.report.samples import is_teal
from tests.serve.browsing import (
    PATIENCE_MS,
    assert_in_sight,
    built,
    drop,
    is_bluish_grey,
    is_pink,
    is_red,
    is_yellow,
    open_view,
    shows,
    simulated,
    tab_to,
    view,
)

pytestmark = pytest.mark.slow

DRAWING = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="80mm" height="80mm" viewBox="-40 -40 80 80">'
    '<circle cx="-25" r="8"/><circle cx="12.5" cy="21.65" r="8"/>'
    '<circle cx="12.5" cy="-21.65" r="8"/></svg>'
)
MARKUP = "<b>bold</b>"
# Quick to simulate. The wrist is so weak that it sets the limit.
SOFT = 'format = 2\nice_cream = "soft"\nhand.wrist_moment = "0.1Nm"\n'
DRAGGED = f'{SOFT}template = "blades"\nstroke = "drag"\ncell = "4mm"\n'
PULLED = f'{SOFT}template = "classic"\nstroke = "pull"\ncell = "6mm"\n'
WEAK = 'format = 2\ntemplate = "plain"\nbed = "99x99x99"\nlimits.safety_factor = 9\n'


class Server(contextlib.ExitStack):
    address = "http://127.0.0.1:0/"

    def start(self):
        self.address, _ = self.enter_context(designer("--port", str(urlsplit(self.address).port)))


@pytest.fixture(scope="module")
def server():
    with Server() as running:
        running.start()
        yield running


@pytest.fixture
def faults():
    return []


@pytest.fixture
def page(browser, server, faults):
    """On the design that the server began with. It may log no error, and ask no other server."""
    requests, size = [], {"width": 1280, "height": 720}
    with browser.new_context(viewport=size, reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.on("websocket", lambda socket: requests.append(socket.url))
        page.goto(server.address)
        expect(page.locator("#command")).not_to_be_empty()
        page.dispatch_event("#unpin", "click")
        page.dispatch_event("#reset", "click")
        expect(page.locator("#command")).to_have_text(f"scoopcad build --template {RECOMMENDED}")
        yield page
    assert faults == []
    ours = server.address, f"blob:{server.address}", server.address.replace("http", "ws")
    assert [url for url in requests if not url.startswith(ours)] == []


def test_it_leads_with_the_users_questions_and_the_paper_is_one_click_away(page):
    assert page.locator("h2:visible").all_inner_texts() == [
        *("Which scoop?", "How big?", "Which printer?", "How hard is the ice cream?")
    ]
    expect(page.locator("#template [aria-pressed=true]")).to_have_text(f"{RECOMMENDED}Recommended")
    built(page)
    assert_in_sight(page, "#controls section, #answers div, #simulate, #download[href]")
    names = page.locator("#folds summary, .control > label").all_text_contents()
    assert [name for name in names if name in ("Claw", "Claws")] == []

    assert page.locator("#pattern-figures:visible, #seed:visible").count() == 0
    open_view(page, "paper")
    expect(page.locator("#pattern-figures")).to_contain_text("Paper ratio", use_inner_text=True)
    assert_in_sight(page, "#seed")


def test_a_verdict_with_many_warnings_needs_no_scrolling_and_the_page_fits_a_phone(page):
    drop(page, "weak.toml", WEAK)
    built(page)
    assert page.locator("#warnings li").count() >= 3
    for width, height in ((1440, 900), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        assert_in_sight(page, "#answers div, #warnings li, #simulate, #download[href]")

    page.set_viewport_size({"width": 360, "height": 740})
    for name in ("part", "stress", "simulation", "compare", "paper"):
        open_view(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert_in_sight(page, "#simulate, #download, #to-verdict.failed")


def test_only_a_failing_part_is_red_and_a_cut_face_is_grey(page):
    built(page)
    assert not is_yellow(shows(page, is_teal, 0.02)).any()
    open_view(page, "stress")
    assert not is_red(shows(page, is_yellow, 1e-4)).any()
    # PETG's 47 MPa along the layers and 18 MPa across them, over the safety factor of 2.
    assert page.locator("#scale td:last-child").all_inner_texts() == ["< 2", "> 23.5", "> 9"]

    def is_cut_face(image):
        return (image == 200).all(axis=-1)

    assert is_cut_face(view(page)).mean() < 1e-3
    page.select_option("#show-cut", "along")
    shows(page, is_cut_face, 0.005)
    page.select_option("#show-cut", "")

    drop(page, "weak.toml", WEAK)
    built(page)
    shows(page, is_red, 1e-3)


def test_the_ball_the_bed_and_a_dimension_are_drawn(page):
    built(page)
    for box, is_colour in {"#show-bed": is_bluish_grey, "#show-ball": is_pink}.items():
        assert is_colour(view(page)).mean() < 1e-3
        page.check(box)
        shows(page, is_colour, 2e-3)
    page.focus("#ball_diameter")
    expect(page.locator("#marks text")).to_have_text("Ball diameter 60 mm")


def test_a_simulation_is_cancelled_and_then_plays_in_the_main_view_by_keyboard(page):
    drop(page, "dragged.toml", DRAGGED)
    tab_to(page, "#skip")
    page.keyboard.press("Enter")
    tab_to(page, "#simulate")
    for label in ("Cancel", "Simulate", "Cancel"):
        page.keyboard.press("Enter")
        expect(page.locator("#simulate")).to_have_text(label)
        assert page.locator("#playback").is_hidden()
    expect(page.locator("#simulate")).to_have_text("Play the stroke")
    assert_in_sight(page, "#headline, #answers div, #warnings li, #time, #force-curve, #frame")
    last = shows(page, is_bluish_grey, 0.02)  # the tub

    page.press("#time", "Home")
    view(page, lambda image: (is_teal(image) ^ is_teal(last)).mean() > 0.02)
    expect(page.locator("#time")).to_have_attribute("aria-valuetext", re.compile("press, frame 1 "))
    page.press("#time", "ArrowRight")
    expect(page.locator("#force-curve .cursor")).to_have_attribute("transform", "translate(1)")
    page.press("#play", "Enter")
    expect(page.locator("#time")).not_to_have_value("1")
    open_view(page, "part")

    # The curve is at soft's 5 kPa, and its peak is what limits the wrist of 0.1 N·m.
    peak = float(page.text_content("#wrist").split("peak")[1])
    hardest = float(re.search(r"([\d.]+) kPa", page.inner_text("#headline"))[1])
    assert hardest == pytest.approx(5 * 0.1 / peak, rel=0.12)  # both have two digits

    # The same run answers for any strength, so Simulate is not pressed again.
    for share, answer in ((2, "No"), (0.5, "Yes")):
        page.fill("#shear_strength", f"{share * hardest:.2g}kPa")
        verdict = f"{answer}, at the ice cream's {share * hardest:.2g} kPa"
        expect(page.locator("#answers")).to_contain_text(verdict)


def test_a_scoop_that_lifts_nothing_loses_a_comparison_side_by_side(page):
    simulated(page, "dragged.toml", DRAGGED)
    portion = re.search(r"\d+ mL", page.inner_text("#headline"))[0]
    open_view(page, "compare")
    page.click("#pin")
    simulated(page, "pulled.toml", PULLED)
    open_view(page, "compare")
    expect(page.locator("#better")).to_have_text("Only the pinned design delivers its portion.")
    assert page.locator("#comparison .lead th").all_inner_texts() == [
        *("Hardest ice cream", "Portion")
    ]
    assert portion in page.locator("#comparison .better").last.inner_text()
    assert "Paper" not in page.inner_text("#compare")

    def is_violet(image):
        return image[..., 2] - image[..., 1] > 30

    image = view(page, lambda image: is_violet(image[30:]).mean() > 0.01)[30:]  # under the names
    left, right = image[:, : image.shape[1] // 2], image[:, image.shape[1] // 2 :]
    assert (is_teal(left).any(), is_violet(right).any(), is_teal(right).any()) == (0, 0, 1)

    page.click("#swap")
    expect(page.locator("#better")).to_have_text("Only this design delivers its portion.")


def test_undo_redo_and_reset_cover_templates_and_take_a_drag_as_one_step(page):
    command = page.locator("#command")
    start = command.inner_text()
    tab_to(page, "#template [value=plain]")
    page.keyboard.press("Space")
    expect(command).to_have_text("scoopcad build --template plain")
    tab_to(page, "[aria-label='Ball diameter, as a slider']")
    for _ in range(3):
        page.keyboard.press("PageDown")
    resized = (
        f"scoopcad build --template plain --ball-diameter {page.input_value('#ball_diameter')}"
    )
    expect(command).to_have_text(resized)

    page.keyboard.press("Control+z")
    expect(command).to_have_text("scoopcad build --template plain")
    expect(page.locator("#ball_diameter")).to_have_value("")
    page.click("#undo")
    expect(command).to_have_text(start)
    page.click("#redo")
    page.keyboard.press("Control+Shift+z")
    expect(command).to_have_text(resized)
    page.click("#reset")
    expect(command).to_have_text(start)
    page.click("#undo")
    expect(command).to_have_text(resized)


def test_a_bad_file_is_refused_with_its_cause_as_text_and_changes_nothing(page):
    start = page.inner_text("#command")
    for name, text, cause in (
        ("value.toml", f'ball_diameter = "{MARKUP}"', f"value.toml: ball_diameter = '{MARKUP}'"),
        ("broken.toml", f"claws = 3\n{MARKUP}", f"(at line 2, column 1): '{MARKUP}'"),
        ("large.toml", "#" * (LARGEST_FILE_BYTES + 1), "large.toml is over 8 MB"),
        (f"{MARKUP}.pdf", "", f"{MARKUP}.pdf is not a design file"),
    ):
        file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        with page.expect_file_chooser() as chooser:
            page.press("#open", "Enter")
        chooser.value.set_files(file)
        expect(page.locator("#notice")).to_contain_text(cause)
        assert (page.locator("#notice b").count(), page.inner_text("#command")) == (0, start)

    built(page)
    page.fill("#ball_diameter", MARKUP)
    expect(page.locator("#ball_diameter-fault")).to_contain_text(MARKUP)
    expect(page.locator("#status")).to_contain_text("This is the last good part")
    assert page.locator("#ball_diameter-fault b, a[download][href]").count() == 0
    page.reload()
    expect(page.locator("#ball_diameter")).to_have_value(MARKUP)


def test_edits_outlive_the_server_and_its_command_makes_the_same_bytes(
    page, server, faults, tmp_path, monkeypatch
):
    files = {"my head.toml": 'format = 2\ntemplate = "head"\n', "my claws.svg": DRAWING}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        drop(page, name, text)
    page.select_option("#printer", "Prusa MINI")
    page.fill("#ball_diameter", "50mm")
    expect(page.locator("#command")).to_contain_text("50mm")
    expect(page.locator("#copy")).to_be_enabled()

    server.close()
    expect(page.locator("#status")).to_contain_text("The designer has stopped")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click("#copy")
    expect(page.locator("#copy")).to_have_text("Copied")
    command = page.evaluate("navigator.clipboard.readText()")
    with page.expect_download() as saved:
        page.click("#files a:text('design.toml')")
    design = tomllib.loads(Path(saved.value.path()).read_text("utf-8"))
    assert (design["ball_diameter"], len(design["outlines"])) == ("50 mm", 3)

    page.goto("about:blank")  # the tab is closed too
    # A browser logs each attempt to reach a server that has stopped.
    faults[:] = [fault for fault in faults if "ERR_CONNECTION_REFUSED" not in fault]
    server.start()
    page.goto(server.address)
    expect(page.locator("#notice")).to_contain_text("Your last edits are restored")
    expect(page.locator("#command")).to_have_text(command)
    with page.expect_download() as download:
        page.click("#files a[href]:text('scoop.stl')")

    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(app, [*shlex.split(command)[1:], "--out", "out"]).exit_code == 0
    assert Path(download.value.path()).read_bytes() == Path("out/scoop.stl").read_bytes()
