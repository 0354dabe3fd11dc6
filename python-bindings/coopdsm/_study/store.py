# SPDX-License-Identifier: GPL-3.0-or-later
"""A results file that one run owns, and that is whole whenever the run dies."""

import contextlib
import errno
import fcntl
import os
import stat
from pathlib import Path
from typing import BinaryIO, Callable, Optional, Sequence

from .._curve import Curve, Family, Point
from .._settings import FilePath
from .reading import load
from .results import one_line, results_text

REVISION = "receiver_revision"


def lock(file: BinaryIO) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:
        # Some cluster file systems have no locks, and are still good for results.
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            raise
    return True


def differences(old: dict[str, str], new: dict[str, str]) -> list[str]:
    new = {name: one_line(value) for name, value in new.items()}
    # Which release counted does not matter, as long as its receiver decided alike.
    names = [name for name in {**new, **old}
             if old.get(name) != new.get(name) and name not in ("release", REVISION)]
    # The fingerprint follows from the rest, unless a file that they name has changed.
    names = [name for name in names if name != "fingerprint"] or names
    return [f"{name.replace('_', '-')} is {old.get(name, 'not set')} there and "
            f"{new.get(name, 'not set')} here" for name in names]


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name[:200]}.part")


def write_whole(path: FilePath, data: bytes) -> None:
    """For what is written once, such as a picture: a full disk leaves the old file as it was."""
    real = Path(os.path.realpath(path))
    draft = draft_of(real) if real.is_file() or not os.path.exists(path) else None
    try:
        (draft or Path(path)).write_bytes(data)
        if draft:
            os.replace(draft, real)
    except OSError as error:
        if draft:
            draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


class StoredCurve:
    def __init__(self, settings: dict[str, str], points: Sequence[Point],
                 write: Callable[[], None]) -> None:
        self.settings, self.write = settings, write
        self.points = {point.snr_db: point for point in points}

    def save(self, points: Sequence[Point]) -> None:
        self.points.update((point.snr_db, point) for point in points if point.frames)
        self.write()


class Store:
    """Each save writes a new file and renames it over the old one. The lock moves with it.

    `outline` has the settings of the curves to come. `settings_of` gives them for any other value
    that the file may hold already.
    """

    def __init__(self, path: FilePath, outline: Family, overwrite: bool,
                 settings_of: Optional[Callable[[str], dict[str, str]]] = None) -> None:
        self.name, self.varied = os.fspath(path), outline.name
        self.path = Path(os.path.realpath(path))
        self.file = self.claim()
        try:
            fresh = overwrite or not os.fstat(self.file.fileno()).st_size
            planned = {one_line(value): c.settings for value, c in zip(outline.values, outline)}
            self.curves = {} if fresh else self.read(planned, settings_of)
            self.is_continued = any(curve.points for curve in self.curves.values())
            for value, settings in planned.items():
                self.curves.setdefault(value, StoredCurve(settings, [], self.write))
            if fresh:
                self.write()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def shelf(self, value: str = "") -> StoredCurve:
        return self.curves[one_line(value)]

    def claim(self) -> BinaryIO:
        if not self.name or os.path.exists(self.name) and not os.path.isfile(self.name):
            raise ValueError(f"csv: '{self.name}' is not a regular file")
        if not self.path.parent.is_dir():
            raise ValueError(f"csv: there is no such folder as {self.path.parent}")
        while True:
            file = open(self.name, "a+b")
            if not lock(file):
                file.close()
                raise RuntimeError(f"{self.name}: another run is writing to it")
            # The last owner may have replaced the file between the two steps.
            if os.path.samestat(os.fstat(file.fileno()), self.path.stat()):
                return file
            file.close()

    def read(self, planned: dict[str, dict[str, str]],
             settings_of: Optional[Callable[[str], dict[str, str]]]) -> dict[str, StoredCurve]:
        self.file.seek(0)
        curves = {}
        try:
            family = load(self.file, self.name, strict=True)
            if family.name != self.varied:
                raise ValueError(f"{self.name} holds results for other settings: it varies "
                                 f"{family.name or 'nothing'}, and this {self.varied or 'nothing'}")
            for value, curve in zip(family.values, family):
                settings = planned.get(value) or (settings_of(value) if settings_of else {})
                self.check(curve.settings, settings)
                curves[value] = StoredCurve(settings, curve.points, self.write)
        except ValueError as error:
            raise ValueError(f"{error}. Choose another file, or overwrite this one with "
                             "--overwrite (overwrite=True).") from None
        return curves

    def check(self, old: dict[str, str], new: dict[str, str]) -> None:
        if changes := differences(old, new):
            raise ValueError(f"{self.name} holds results for other settings: "
                             f"{'; '.join(changes[:4])}")
        if old.get(REVISION, "1") != new[REVISION]:
            raise ValueError(f"{self.name} is from release {old.get('release', '?')}, whose "
                             "receiver decides some frames differently, so its counts cannot be "
                             "added to. It can still be plotted")

    def write(self) -> None:
        curves = [Curve(curve.settings, [curve.points[x] for x in sorted(curve.points)])
                  for curve in self.curves.values()]
        text = results_text(Family(self.varied, list(self.curves), curves))
        draft = draft_of(self.path)
        with contextlib.ExitStack() as undo:
            try:
                draft.unlink(missing_ok=True)
                file = undo.enter_context(open(draft, "xb", buffering=0))
                undo.callback(draft.unlink, missing_ok=True)
                lock(file)
                os.fchmod(file.fileno(), stat.S_IMODE(os.fstat(self.file.fileno()).st_mode))
                data = text.encode()
                while data:
                    data = data[file.write(data):]
                os.fsync(file.fileno())
                os.replace(draft, self.path)
            except OSError as error:
                reason = f"{error.strerror}; the file keeps what was saved before"
                raise OSError(error.errno, reason, self.name) from None
            undo.pop_all()
        self.file, old = file, self.file
        old.close()

    def close(self) -> None:
        self.file.close()
