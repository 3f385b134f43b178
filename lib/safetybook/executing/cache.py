"""Outcomes of notebooks, kept beside the run folder under the hash of all that went into them."""

import json
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..disk import digest, file_digest, remove, write_files
from ..kit import LIBRARY
from .jobs import Job, Outcome

LAST_RUN = "last-run.json"


def _hash(value: object) -> str:
    """Equal values can give other pickles, so a key may miss an entry that would do. It never finds a stale one."""
    return digest(pickle.dumps(value))


def _software() -> str:
    """The library's own source, and the name and version of everything installed."""
    source = [path.read_bytes() for path in sorted(LIBRARY.rglob("*")) if path.suffix in (".py", ".lua")]
    installed = sorted({path.name for folder in sys.path if folder for path in Path(folder).glob("*.dist-info")})
    return _hash((source, installed, sys.version))


def _state(path: str) -> str | None:
    try:
        return file_digest(Path(path))
    except OSError:
        return None


def _still_hold(states: Mapping[str, str | None]) -> bool:
    return all(_state(path) == state for path, state in states.items())


class Cache:
    """With `folder` None, it has nothing and keeps nothing. An entry that is damaged counts as absent."""

    def __init__(self, folder: Path | None, cycle: Path) -> None:
        self.folder, self.cycle, self.software = folder, str(cycle.resolve()), _software()
        self._used: set[str] = set()
        self._reads: dict[str, str | None] = {}
        self._repeatable = True

    def key(self, job: Job) -> str:
        """Empty for a job whose outcome cannot be kept."""
        if not (self.folder and job.template.has_the_kits_code):
            return ""
        parameters = {name: value for name, value in job.parameters.items() if name != "cycle"}
        template = (job.template.content, str(job.template.path))
        return _hash((self.software, job.name, template, parameters, job.handed_in()))

    def _load(self, name: str) -> bytes | None:
        with suppress(OSError):
            content = (self.folder / name).read_bytes() if self.folder else b""
            if content[:64] == digest(content[64:]).encode():
                return content[64:]
        return None

    def _store(self, name: str, content: bytes) -> None:
        if self.folder:
            remove(self.folder / name)
            write_files(self.folder, {name: digest(content).encode() + content})
            self._used.add(name)

    def get(self, key: str) -> Outcome | None:
        if key and (content := self._load(key)):
            entry: tuple[dict[str, str | None], Outcome] = pickle.loads(content)
            if _still_hold(entry[0]):
                self._used.add(key)
                self._reads |= entry[0]
                return entry[1]
        return None

    def put(self, key: str, outcome: Outcome) -> None:
        """An outcome with no key cannot be kept, and so nor can the run that it is part of."""
        self._repeatable &= bool(key)
        if key:
            reads = {path: _state(path) for path in outcome.reads}
            self._reads |= reads
            self._store(key, pickle.dumps((reads, outcome)))

    def _run_key(self, ingredients: object) -> str:
        return _hash((self.software, self.cycle, ingredients))

    def last_alerts(self, ingredients: object, published: Mapping[str, str]) -> list[str] | None:
        """What the last run warned of, or None unless these ingredients gave the files now `published`."""
        last = json.loads(self._load(LAST_RUN) or "{}")
        current = last.get("key") == self._run_key(ingredients) and last["files"] == published
        return list(last["alerts"]) if current and _still_hold(last["reads"]) else None

    def finish(self, ingredients: object, published: Mapping[str, str], alerts: list[str]) -> None:
        """Remember a published run, and drop every entry that it did not use."""
        with suppress(OSError):  # The run is safe. At worst the next one does more work.
            if self._repeatable:
                last = {"key": self._run_key(ingredients), "files": published, "reads": self._reads, "alerts": alerts}
                self._store(LAST_RUN, json.dumps(last).encode())
            for path in self.folder.iterdir() if self.folder else ():
                if path.name not in self._used:
                    remove(path)
