"""Putting results into a folder that may hold earlier results, and the user's own files."""

import contextlib
import itertools
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from scoopcad.delivery.atomic import require_writable, write_all
from scoopcad.errors import InputError, ScoopError
from scoopcad.formats.manifest import REPORT, digest, our_files, report_in

OUTPUTS = Path("outputs")
# Users edit these and give them as input. An edited one is kept, and ours goes beside it.
EDITABLE = ("design.toml", "contact.svg", "contact.dxf", "field.png", "field.npy")
KEPT_DESIGNS = 5
_PART = "scoop.stl"
_REPLACED = [f"design.replaced{number}.toml" for number in ("", *range(2, 100))]


def require_room(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder in which writing `names` would fail, or replace someone else's file."""
    require_writable(folder)
    report = report_in(folder)
    ours = {*our_files(report), REPORT} if report else set()
    for name in (*names, REPORT):
        path = folder / name
        if os.path.lexists(path) and name not in EDITABLE and (name not in ours or path.is_dir()):
            raise InputError(
                f"{path} is in the way, and no {REPORT} of ours lists it; move it, or change --out"
            )


def deliver(
    folder: Path, report: dict[str, Any], files: Mapping[str, bytes], read: Iterable[Path] = ()
) -> dict[str, Any]:
    """Write `files` and the report, and return the report as written. Files `read` are kept.

    If that fails, the files are saved elsewhere, and the error says where.
    """
    try:
        return _deliver(folder, report, files, tuple(read))
    except ScoopError as error:
        listed = {name: digest(content) for name, content in files.items()}
        whole = {**files, REPORT: report_text(report | {"files": listed}).encode()}
        if saved := _save_elsewhere(folder, whole):
            error.args = (f"{error}. This run's files are in {saved}",)
        raise


def report_text(report: dict[str, Any]) -> str:
    return json.dumps(report, indent=2, allow_nan=False) + "\n"


def _save_elsewhere(folder: Path, files: Mapping[str, bytes]) -> Path | None:
    """In the system's temporary folder, or else beside `folder`. It needs no rename."""
    for parent in (None, folder.absolute().parent):
        with contextlib.suppress(OSError), contextlib.ExitStack() as on_failure:
            saved = Path(tempfile.mkdtemp(prefix="scoopcad-recovered-", dir=parent))
            on_failure.callback(shutil.rmtree, saved, ignore_errors=True)
            for name, content in files.items():
                (saved / name).write_bytes(content)
            on_failure.pop_all()
            return saved
    return None


def _deliver(
    folder: Path, report: dict[str, Any], files: Mapping[str, bytes], read: tuple[Path, ...]
) -> dict[str, Any]:
    require_room(folder, files)
    earlier = report_in(folder)
    ours = our_files(earlier)
    warnings, placed = list(report.get("warnings", [])), {}
    is_same_part = _PART in files and _read(folder / _PART) == files[_PART]
    for name, content in files.items():
        free = _free_name(folder, name, content, ours, read) if name in EDITABLE else name
        placed[free] = content
        # An input that we wrote, and that still gives the folder's part, needs no warning.
        if free != name and not (is_same_part and _is_unedited(folder / name, ours)):
            warnings.append(f"Your {name} was not overwritten. The one for this run is {free}.")
    changed = {name: content for name, content in placed.items() if _read(folder / name) != content}
    rescued = {}
    for name in changed:
        present = _read(folder / name)
        if present is not None and digest(present) != ours.get(name):
            names = _other_names(name, "edited")
            backup = next(other for other in names if not os.path.lexists(folder / other))
            rescued[backup] = present
            warnings.append(f"{name} had been edited, so that version is now {backup}.")
    replaced = _replaced_designs(folder, earlier, changed, read)
    if any(_read(folder / name) != content for name, content in replaced.items()):
        warnings.append(
            f"This run replaced another design, which is kept as {folder / next(iter(replaced))}. "
            f"Build that file to get it back; the last {KEPT_DESIGNS} are kept."
        )
    left = {
        name: known
        for name, known in ours.items()
        if name not in placed and name not in files and os.path.lexists(folder / name)
    }
    if left:
        warnings.append(f"These files are from an earlier run: {', '.join(left)}.")
    listed = {name: digest(content) for name, content in placed.items()}
    report = report | {"warnings": warnings, "files": listed}
    report |= {"earlier_files": left} if left else {}
    # An edited file can be just what this run would write. It stays the user's all the same.
    edited = {
        name: known
        for name, known in listed.items()
        if name in EDITABLE and name not in changed and ours.get(name) != known
    }
    report |= {"your_files": edited} if edited else {}
    kept = {name: digest(content) for name, content in replaced.items()}
    report |= {"replaced_designs": kept} if kept else {}
    write_all(folder, replaced | rescued | changed | {REPORT: report_text(report).encode()})
    return report


def _replaced_designs(
    folder: Path, earlier: dict[str, Any], changed: Mapping[str, bytes], read: tuple[Path, ...]
) -> dict[str, bytes]:
    """The designs of earlier runs, newest first. Each is enough to build its part again."""
    known = earlier.get("replaced_designs")
    kept = {
        name: content
        for name, tag in (known.items() if isinstance(known, dict) else ())
        if name in _REPLACED and (content := _read(folder / name)) and digest(content) == tag
    }
    lost = [_read(folder / name) for name in changed if re.fullmatch(r"design.*\.toml", name)]
    if not any(lost):
        return kept
    designs = dict.fromkeys([*filter(None, lost), *kept.values()])
    # A file that was edited, or is this run's input, must not be replaced.
    free = (
        name
        for name in _REPLACED
        if not os.path.lexists(folder / name)
        or (name in kept and not _was_read(folder / name, read))
    )
    return dict(zip(itertools.islice(free, KEPT_DESIGNS), designs, strict=False))


def _is_unedited(path: Path, ours: dict[str, str]) -> bool:
    return digest(_read(path) or b"") == ours.get(path.name)


def _was_read(path: Path, read: tuple[Path, ...]) -> bool:
    return any(file.exists() and path.samefile(file) for file in read)


def _free_name(
    folder: Path, name: str, content: bytes, ours: dict[str, str], read: tuple[Path, ...]
) -> str:
    def is_free(candidate: str) -> bool:
        path = folder / candidate
        present = _read(path)
        if present is None or present == content:
            return present is not None or not os.path.lexists(path)
        return not _was_read(path, read) and ours.get(candidate) == digest(present)

    return next(filter(is_free, itertools.chain([name], _other_names(name, "built"))))


def _other_names(name: str, tag: str) -> Iterator[str]:
    stem, _, suffix = name.partition(".")
    return (
        f"{stem}.{tag}{number}.{suffix}" for number in itertools.chain([""], itertools.count(2))
    )


def _read(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError:
        return None
