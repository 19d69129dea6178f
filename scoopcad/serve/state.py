"""The designer's state: its edits, its latest results, and which of those are current."""

import asyncio
from collections.abc import Callable
from typing import Any, NamedTuple

from scoopcad.errors import InputError, ScoopError
from scoopcad.request.resolve import Request
from scoopcad.serve.comparison import judge
from scoopcad.serve.edits import Edits
from scoopcad.serve.history import History
from scoopcad.serve.messages import PageUpdate, ProgressUpdate
from scoopcad.serve.page_wording import in_page_words

# So many earlier results are kept, so that Undo and Swap need not compute them again.
_KEPT = {"part": 8, "simulation": 4}
_PINNED = ("design", "pattern", "part", "simulation")  # the last may be missing


class _Pinned(NamedTuple):
    edits: Edits
    key: str | None
    results: dict[str, PageUpdate]


class DesignerState:
    def __init__(self, edits: Edits) -> None:
        self.start, self.history, self.revision = edits, History(edits), 0
        self.key: str | None = None  # the digest of the edits, once they have been read
        self.request: Request | None = None  # of the edits, once their shape has been planned
        self.to_simulate: str | None = None
        self._simulate_once_read = False
        self.progress: dict[str, ProgressUpdate] = {}  # of each task that is running
        self.pictures: dict[str, PageUpdate] = {}
        self.pinned: _Pinned | None = None
        self._results: dict[str, tuple[PageUpdate, object]] = {}
        self._earlier: dict[str, dict[object, PageUpdate]] = {topic: {} for topic in _KEPT}
        self._errors: dict[str, tuple[ScoopError, object]] = {}
        self.changed = asyncio.Event()  # set once, and then replaced

    @property
    def edits(self) -> Edits:
        return self.history.present

    def notify(self) -> None:
        """Wake whoever waits for a change."""
        self.changed.set()
        self.changed = asyncio.Event()

    async def until(self, condition: Callable[[], object]) -> None:
        while not condition():
            await self.changed.wait()

    def edit(self, edits: Edits, gesture: object = None) -> None:
        self.revise(lambda history: history.record(edits, gesture))

    def revise(self, change: Callable[[History], None]) -> None:
        drawing = self.edits.drawing
        change(self.history)
        if self.edits.drawing != drawing:
            self._results.pop("drawing", None)
        self.key, self.request, self._simulate_once_read = None, None, False
        self.revision += 1
        self._errors.clear()
        self.notify()

    def identify(self, key: str) -> None:
        """The edits have been read. Results that an equal design had are current again."""
        self.key = key
        if self._simulate_once_read:
            self.simulate(True)
        known = {topic: kept[key] for topic, kept in self._earlier.items() if key in kept}
        if self.pinned and self.pinned.key == key:
            known = self.pinned.results | known
        for topic in known.keys() & _KEPT:
            self.store(known[topic], key)

    def version(self, topic: str) -> object:
        """The version that a current result on this topic has. None while that is not known."""
        return self.revision if topic in ("draft", "drawing") else self.key

    def store(self, update: PageUpdate, version: object) -> None:
        self._results[update.topic] = update, version
        if update.topic in _KEPT:
            others = [one for one in self._earlier[update.topic].items() if one[0] != version]
            self._earlier[update.topic] = dict([*others, (version, update)][-_KEPT[update.topic] :])
            if self.pinned and self.pinned.key == version:
                self.pinned.results[update.topic] = update
        self.notify()

    def fail(self, topic: str, error: ScoopError, version: object) -> None:
        self._errors[topic] = error, version
        self.notify()

    def simulate(self, wanted: bool) -> None:
        self.to_simulate = self.key if wanted else None
        self._simulate_once_read = wanted and self.key is None
        self._errors.pop("simulation", None)
        self.notify()

    def current(self, topic: str) -> PageUpdate | None:
        update, version = self._results.get(topic, (None, None))
        return update if version == self.version(topic) else None

    def error(self, topic: str) -> ScoopError | None:
        error, version = self._errors.get(topic, (None, None))
        return error if version == self.version(topic) else None

    def pin(self, wanted: bool) -> None:
        """Keep the finished design, to compare the next with."""
        found = {topic: update for topic in _PINNED if (update := self.current(topic))}
        if not wanted:
            self.pinned = None
        elif found.keys() >= set(_PINNED[:3]):
            self.pinned = _Pinned(self.edits, self.key, found)
        self.notify()

    def swap(self) -> None:
        """Go back to the pinned design, and pin the present one if it is finished."""
        if pinned := self.pinned:
            self.pin(True)
            self.edit(pinned.edits)

    def snapshot(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        """All that the page shows, and the blobs that it names."""
        results = {topic: update for topic, (update, _) in self._results.items()}
        state: dict[str, Any] = {
            topic: update.data | {"current": self.current(topic) is not None}
            for topic, update in results.items()
        }
        # The built part replaces the draft of the same design, but not a later draft.
        versions = {topic: version for topic, (_, version) in self._results.items()}
        is_exact = self.current("part") or versions.get("part") == versions.get("shape")
        design, edits = self.current("design"), self.edits
        state |= {
            "in_view": "part" if is_exact else "shape",
            "typed": edits.typed,
            "command": design.data["command"] if design else edits.command(),
            "drawing_name": edits.drawing and edits.drawing.name,
            # A folder's name tells two uploads of one name apart.
            "uploads": {kind: one.parts[-2:] for kind, one in edits.uploads.items()},
            "is_untouched": self.revision == 0,
            "can": {
                "undo": bool(self.history.past),
                "redo": bool(self.history.future),
                "reset": edits != self.start,
            },
            "steps": self.progress,
            "is_simulating": self.key is not None and self.to_simulate == self.key,
            "fault": self._explained_error(),
            "pinned": self._pinned_data(),
            "pictures": {
                name: update.data.get("picture") for name, update in self.pictures.items()
            },
        }
        held = [*results.values(), *self.pictures.values()]
        held += [self.pinned.results["part"]] if self.pinned else []
        return state, {name: blob for update in held for name, blob in update.blobs.items()}

    def _pinned_data(self) -> dict[str, Any] | None:
        if self.pinned is None:
            return None
        held = self.pinned.results
        design, pattern, part, *simulated = (held[topic].data for topic in _PINNED if topic in held)
        now = self.current("simulation")
        result = simulated[0]["result"] if simulated else None
        better, verdict = judge(result, now.data["result"] if now else None)
        return {
            "mesh": part["mesh"],
            "bounds": part["bounds"],
            "values": design["values"],
            "rings": pattern["rings"],
            "figures": [one for data in (pattern, part, *simulated) for one in data["figures"]],
            "part_figures": part["figures"],
            "warnings": (simulated or [part])[0]["warnings"],
            "is_present": self.pinned.key == self.key,
            "result": result,
            "better": better,
            "verdict": verdict,
        }

    def _explained_error(self) -> dict[str, str | None] | None:
        for topic in ("draft", "part", "simulation"):
            if error := self.error(topic):
                key, message = self.edits.explained(str(error))
                key = key if isinstance(error, InputError) else None
                return {"topic": topic, "key": key, "message": in_page_words(message)}
        return None
