"""What the designer refuses, tried on one that the test starts."""

import asyncio
import http.client
import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import aiohttp
import psutil
import pytest
from aiohttp.test_utils import TestClient, TestServer
from typer.testing import CliRunner

from benchmarks.serving import designer, linked
from scoopcad import InputError
from scoopcad.cli.commands import app
from scoopcad.formats import limits
from scoopcad.kernel import pool
from scoopcad.serve import uploads
from scoopcad.serve.edits import Edits
from scoopcad.serve.routes import application
from scoopcad.serve.state import DesignerState
from tests.sweeps.running import has_ended, wait_until
from tests.tools import heed_ctrl_c

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def served():
    with designer() as running:
        yield running


def run(coroutine):
    """In a thread, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def ask(address, path="/", body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("POST" if body else "GET", path, body, named)
    with connection.getresponse() as answer:
        return answer.status, answer.read().decode()


def test_it_listens_on_loopback_alone(served):
    address, process = served
    tree = [process, *process.children(recursive=True)]
    listening = [one for member in tree for one in member.net_connections() if not one.raddr]
    assert [tuple(one.laddr) for one in listening] == [("127.0.0.1", urlsplit(address).port)]


@pytest.mark.parametrize(
    ("path", "body"), [("/", None), ("/socket", None), ("/drawing", "x"), ("/design", "x")]
)
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_a_foreign_host_and_another_site_are_refused(served, path, body, headers):
    assert ask(served[0], path, body, **headers)[0] == 403


def test_its_own_page_is_answered_and_no_other_file_is(served):
    address, _ = served
    assert ask(address, Origin=address.rstrip("/"), Sec_Fetch_Site="same-origin")[0] == 200
    for path in ("/__init__.py", "/..%2Froutes.py", "/files/..%2Fdesign.toml", "/uploads/a/b"):
        assert ask(address, path)[0] in (404, 409)


def test_no_path_is_taken_from_the_browser(served, tmp_path):
    (own := tmp_path / "own.toml").write_text("claws = 5")

    async def send_paths():
        async with linked(served[0]) as link:
            for key in ("template", "contact", "out"):
                await link.send({"set": {key: str(own)}})
            return (await link.until(lambda state: True))["typed"], link.refusals

    typed, refusals = run(send_paths())
    assert (typed, len(refusals)) == ({}, 3)


@pytest.mark.parametrize("key", ["template", "Contact"])
def test_an_opened_design_leads_to_no_other_file(served, tmp_path, key):
    (own := tmp_path / "own.toml").write_text("claws = 5")
    status, text = ask(served[0], "/design?name=mine.toml", f"{key} = '{own}'")
    assert (status, text[:10], "which the page cannot read" in text) == (400, "mine.toml:", True)


def test_an_upload_is_held_to_the_readers_kinds_and_sizes(served):
    assert "not a drawing" in ask(served[0], "/drawing?name=design.toml", "claws = 5")[1]
    too_large = b" " * (int(limits.DRAWING_MEGABYTES * 1e6) + 1)
    status, text = ask(served[0], "/drawing?name=claws.svg", too_large)
    assert (status, "over the limit" in text) == (400, True)


@pytest.mark.parametrize(
    ("name", "kept"),
    [("../../up.svg", "up.svg"), ("C:\\far\\a:b.SVG", "a_b.SVG"), ("con.svg", "drawing.svg")],
)
def test_an_uploads_name_is_never_a_path(tmp_path, name, kept):
    async def content():
        yield b"<svg/>"

    path = run(uploads.receive(name, content(), tmp_path))
    assert (path.parent.parent, path.name) == (tmp_path, kept)
    with pytest.raises(InputError, match="not a drawing"):
        run(uploads.receive(name + ".py", content(), tmp_path))


def test_a_port_in_use_and_a_bad_design_are_named_in_the_terminal(served, tmp_path):
    taken = CliRunner().invoke(app, ["serve", "--port", str(urlsplit(served[0]).port)])
    assert (taken.exit_code, "try --port 0" in taken.stderr) == (2, True)
    missing = CliRunner().invoke(app, ["serve", str(tmp_path / "none.toml")])
    assert (missing.exit_code, "none.toml" in missing.stderr) == (2, True)


def test_an_oversized_message_closes_its_socket_without_a_traceback(tmp_path, caplog):
    async def send_too_much():
        server = TestServer(application(DesignerState(Edits()), tmp_path))
        async with TestClient(server) as client, client.ws_connect("/socket") as socket:
            await socket.send_json({"set": {"ball_diameter": "6" * 70_000}})
            async for _ in socket:
                pass
            return socket.close_code

    assert (run(send_too_much()), caplog.text) == (aiohttp.WSCloseCode.MESSAGE_TOO_BIG, "")


@pytest.mark.long
def test_a_dead_kernel_loses_no_edit_and_ctrl_c_ends_every_process(tmp_path):
    async def build_twice(address, server):
        async with linked(address) as link:
            await link.send({"set": {"template": "plain"}})
            await link.current("part")
            tree = server.children(recursive=True)
            (kernel,) = (one for one in tree if pool.TASKS in one.cmdline())
            await link.send({"set": {"ball_diameter": "50mm"}})
            await link.until(lambda state: "part" in state["steps"])
            kernel.kill()
            return await link.current("part"), link.state["typed"]

    options = {"stderr": subprocess.PIPE, "env": os.environ | {"TMPDIR": str(tmp_path)}}
    with designer(preexec_fn=heed_ctrl_c, **options) as (address, server):
        part, typed = run(build_twice(address, server))
        assert (part["radius"], typed) == (25, {"template": "plain", "ball_diameter": "50mm"})
        tree = psutil.Process(server.pid).children(recursive=True)
        assert len(tree) == 3
        server.send_signal(signal.SIGINT)
        assert (server.wait(60), server.stderr.read()) == (0, "")
    wait_until(lambda: all(map(has_ended, tree)))
    assert not any(tmp_path.iterdir())
