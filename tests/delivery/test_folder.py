import errno
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from scoopcad import InputError, ScoopError
from scoopcad.delivery import atomic
from scoopcad.delivery.atomic import locked
from scoopcad.delivery.folder import KEPT_DESIGNS, deliver, require_room

REPORT = {"scoopcad_version": "0", "warnings": []}
OLD = {"scoop.stl": b"old mesh", "scoop.step": b"old solid", "design.toml": b"old design"}
NEW = {name: content.replace(b"old", b"new") for name, content in OLD.items()}
DENIED = PermissionError(errno.EACCES, "Permission denied")
TRIES = 1 + len(atomic.RETRY_DELAYS_S)


def everything(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def fail_at(monkeypatch, owner, name, call, error, times=1):
    real, calls = getattr(owner, name), []

    def failing(*arguments):
        calls.append(arguments)
        if call <= len(calls) < call + times:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)


@pytest.fixture(autouse=True)
def temporary(tmp_path_factory, monkeypatch):
    """The system's temporary folder. Retries do not sleep."""
    monkeypatch.setattr(atomic, "RETRY_DELAYS_S", (0,) * (TRIES - 1))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("temporary")))
    return Path(tempfile.tempdir)


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "crème brûlée" / "not yet there"
    deliver(folder, REPORT, OLD)
    (folder / "notes.txt").write_text("mine")
    return folder


def test_a_second_run_replaces_our_files_and_no_others(folder):
    report = deliver(folder, REPORT, NEW)
    assert {path.name: content for path, content in everything(folder).items()} == NEW | {
        "notes.txt": b"mine",
        "design.replaced.toml": OLD["design.toml"],
        "report.json": (folder / "report.json").read_bytes(),
    }
    assert json.loads((folder / "report.json").read_text()) == report


@pytest.mark.parametrize("call", [1, 3, 4])
@pytest.mark.parametrize("into", [".", "new/folder"])
@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), ScoopError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_full_disk_or_an_interrupt_changes_nothing(
    folder, monkeypatch, call, into, fault, raised
):
    before = everything(folder.parent)
    fail_at(monkeypatch, os, "fsync", call, fault)
    with pytest.raises(raised):
        deliver(folder / into, REPORT, NEW)
    assert everything(folder.parent) == before


@pytest.mark.parametrize("call", [1, 2, 5, 8])
def test_a_file_that_another_program_holds_changes_nothing(folder, monkeypatch, call):
    before = everything(folder)
    fail_at(monkeypatch, Path, "replace", call, DENIED, TRIES)
    with pytest.raises(
        ScoopError, match=r"permission denied for \w+\.[\w.]+; if another program has it open"
    ):
        deliver(folder, REPORT, NEW)
    assert everything(folder) == before


@pytest.mark.parametrize("into", [".", "new"])
def test_a_rename_that_a_virus_scanner_blocks_is_retried(folder, monkeypatch, into):
    for rename in ("rename", "replace"):
        fail_at(monkeypatch, Path, rename, 1, DENIED, TRIES - 1)
    deliver(folder / into, REPORT, NEW)
    assert {name: (folder / into / name).read_bytes() for name in NEW} == NEW


@pytest.mark.parametrize("fault", ["blocked", "in the way", "no temporary folder"])
def test_a_run_that_cannot_be_delivered_is_saved_whole(folder, temporary, monkeypatch, fault):
    files = NEW | {"scoop.stl": OLD["scoop.stl"]}  # an unchanged file is saved too
    if fault == "in the way":
        (folder / "report.json").write_text("{}")
    else:
        fail_at(monkeypatch, Path, "replace", 1, DENIED, 1000)
    if fault == "no temporary folder":
        temporary.rmdir()
    with pytest.raises(ScoopError) as raised:
        deliver(folder, REPORT, files)
    saved = Path(str(raised.value).partition("This run's files are in ")[2])
    assert saved.parent == (temporary if temporary.exists() else folder.parent)
    assert {name: (saved / name).read_bytes() for name in files} == files
    assert json.loads((saved / "report.json").read_text())["files"].keys() == files.keys()
    assert isinstance(raised.value, InputError) == (fault == "in the way")


def test_an_earlier_result_that_cannot_be_put_back_is_not_deleted(folder, monkeypatch):
    fail_at(monkeypatch, Path, "replace", 3, DENIED, 1000)
    with pytest.raises(ScoopError, match="could not be put back") as raised:
        deliver(folder, REPORT, NEW)
    (mesh,) = folder.rglob("*/.earlier/scoop.stl")
    assert (mesh.read_bytes(), str(mesh.parent) in str(raised.value)) == (OLD["scoop.stl"], True)


def test_an_interrupt_among_the_renames_lets_them_finish(folder, monkeypatch):
    replace = Path.replace

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return replace(*arguments)

    monkeypatch.setattr(Path, "replace", interrupted)
    deliver(folder, REPORT, NEW)
    assert {name: (folder / name).read_bytes() for name in NEW} == NEW


@pytest.mark.parametrize("name", ["scoop.stl", "report.json"])
def test_someone_elses_file_with_one_of_our_names_is_refused(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match=f"{name} is in the way"):
        deliver(tmp_path, REPORT, NEW)
    assert everything(tmp_path) == {tmp_path / name: b"{}"}


@pytest.mark.parametrize("edited", [True, False])
def test_a_design_that_was_edited_or_read_is_kept(folder, edited):
    design = folder / "design.toml"
    design.write_bytes(kept := b"my edit" if edited else OLD["design.toml"])
    report = deliver(folder, REPORT, NEW, read=[] if edited else [design])
    assert design.read_bytes() == kept
    assert (folder / "design.built.toml").read_bytes() == NEW["design.toml"]
    assert "design.built.toml" in report["warnings"][0]


@pytest.mark.parametrize("edited", [True, False])
def test_a_design_that_was_only_simulated_is_kept_with_no_warning_unless_edited(folder, edited):
    design = folder / "design.toml"
    design.write_bytes(kept := b"my edit" if edited else OLD["design.toml"])
    report = deliver(folder, REPORT, OLD | {"design.toml": b"with a probe"}, read=[design])
    assert design.read_bytes() == kept
    assert (folder / "design.built.toml").read_bytes() == b"with a probe"
    assert len(report["warnings"]) == edited


def test_files_from_an_earlier_run_are_kept_and_pointed_out(folder):
    report = deliver(folder, REPORT, {"design.toml": b"a pattern alone"})
    assert report["warnings"][-1] == "These files are from an earlier run: scoop.stl, scoop.step."
    assert not any("earlier run" in warning for warning in deliver(folder, REPORT, NEW)["warnings"])


def test_a_folder_that_cannot_be_written_is_refused_up_front(folder, monkeypatch):
    with pytest.raises(InputError, match=r"notes\.txt is not a folder"):
        require_room(folder / "notes.txt" / "below", NEW)
    fail_at(monkeypatch, Path, "mkdir", 1, OSError(errno.EROFS, "Read-only file system"))
    with pytest.raises(InputError, match="read-only file system; change --out"):
        require_room(folder, NEW)


def test_an_edited_result_is_set_aside_each_time(folder):
    for aside in ("scoop.edited.step", "scoop.edited2.step"):
        (folder / "scoop.step").write_text(f"mine, for {aside}")
        report = deliver(folder, REPORT, NEW)
        assert (folder / aside).read_text() == f"mine, for {aside}"
        assert (folder / "scoop.step").read_bytes() == NEW["scoop.step"]
        assert aside in report["warnings"][0]
        assert report["files"].keys() == NEW.keys()


def test_an_edit_stays_the_users_even_if_a_run_would_write_the_same(folder):
    (folder / "design.toml").write_bytes(NEW["design.toml"])
    for _ in range(2):
        assert deliver(folder, REPORT, NEW)["warnings"] == []
    deliver(folder, REPORT, OLD)
    assert (folder / "design.toml").read_bytes() == NEW["design.toml"]


def test_replaced_designs_are_kept_newest_first_and_do_not_pile_up(folder):
    for run in range(20):
        report = deliver(folder, REPORT, {**OLD, "design.toml": b"%d" % run})
    assert str(folder / "design.replaced.toml") in report["warnings"][0]
    kept = [(folder / name).read_bytes() for name in report["replaced_designs"]]
    assert kept == [b"%d" % (18 - age) for age in range(KEPT_DESIGNS)]
    assert len(list(folder.glob("design.*"))) == 1 + KEPT_DESIGNS
    again = deliver(folder, REPORT, {**OLD, "design.toml": b"19"})
    assert (again["warnings"], again["replaced_designs"]) == ([], report["replaced_designs"])


@pytest.mark.parametrize("edited", [True, False])
def test_a_replaced_design_that_was_edited_or_read_is_left_alone(folder, edited):
    deliver(folder, REPORT, NEW)
    old = folder / "design.replaced.toml"
    old.write_bytes(kept := b"my edit" if edited else OLD["design.toml"])
    deliver(folder, REPORT, OLD, read=[] if edited else [old])
    assert old.read_bytes() == kept
    assert (folder / "design.replaced2.toml").read_bytes() == NEW["design.toml"]


KILLED = """
import os, pathlib, sys
from scoopcad.delivery.atomic import write_all

owner, name = (os, "fsync") if sys.argv[2] == "writing" else (pathlib.Path, "replace")
real = getattr(owner, name)
setattr(owner, name, lambda *arguments: (real(*arguments), os._exit(9)))
write_all(pathlib.Path(sys.argv[1]), {"scoop.stl": b"new mesh"})
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there, a leftover must first grow old")
@pytest.mark.parametrize(
    ("into", "when", "mesh"),
    [
        (".", "writing", b"old mesh"),
        ("new", "writing", b"old mesh"),
        (".", "renaming", b"new mesh"),
    ],
)
def test_the_next_run_clears_what_a_killed_one_left(folder, into, when, mesh):
    assert subprocess.run([sys.executable, "-c", KILLED, folder / into, when]).returncode == 9
    (leftover,) = folder.glob(".*")
    with locked(leftover):
        require_room(folder / into, NEW)
    assert leftover.exists(), "one that is in use stays"
    require_room(folder / into, NEW)
    assert not list(folder.glob(".*"))
    assert (folder / "scoop.stl").read_bytes() == mesh
