# SPDX-License-Identifier: GPL-3.0-or-later
"""Views of a running link, for what GNU Radio's Qt sinks cannot show."""

import cmath
import collections
import dataclasses
import math
import time
from typing import Any, Sequence

import numpy as np
import pmt
from PyQt5 import QtCore, QtGui

from ._core import Scheme
from ._view import (BLUE, FAINT, GREEN, INK, MARGIN, ORANGE, PURPLE, RED, RIGHT, SKY, Legend,
                    View, draw_scale)


class _ReportView(View):
    """Takes the dicts of a node's port `report`, and passes over any other message."""

    def __init__(self, name: str, title: str) -> None:
        super().__init__(name, [], title)
        self._keys: dict[str, Any] = {}
        self.message_port_register_in(pmt.intern("report"))
        self.set_msg_handler(pmt.intern("report"), self._take)

    def _take(self, report: Any) -> None:
        if pmt.is_dict(report) and pmt.dict_has_key(report, pmt.intern("intact")):
            self._add(report)

    def _add(self, report: Any) -> None:
        raise NotImplementedError

    def _value(self, report: Any, key: str, otherwise: Any) -> Any:
        if key not in self._keys:
            self._keys[key] = pmt.intern(key)
        value = pmt.dict_ref(report, self._keys[key], pmt.PMT_NIL)
        return otherwise if pmt.is_null(value) else pmt.to_python(value)


class frame_view(_ReportView):
    """A square for each of the last frames on the port `report`: direct, with a relay, or lost."""

    _FATES = ((QtGui.QColor("#a8dfc0"), "direct"), (BLUE, "with a relay"), (RED, "lost"))
    _COLUMNS, _ROWS = 40, 10

    def __init__(self, *, title: str = "Frames") -> None:
        super().__init__("frame_view", title)

    def _clear(self) -> None:
        self._fates: collections.deque[int] = collections.deque(maxlen=self._COLUMNS * self._ROWS)
        self._count = 0

    def _add(self, report: Any) -> None:
        fate = (0 if self._value(report, "source_alone", True) else 1
                ) if self._value(report, "intact", False) else 2
        count = min(self._value(report, "count", 1), self._COLUMNS * self._ROWS)
        self._fates.extend([fate] * count)
        self._count += count

    def _counts(self) -> dict[str, int]:
        """How many of the frames on show had each fate."""
        fates = list(self._fates)
        return {name: fates.count(i) for i, (_, name) in enumerate(self._FATES)}

    def _legend(self) -> Legend:
        counts = self._counts()
        total = max(sum(counts.values()), 1)
        return [(colour, f"{name} {counts[name] / total:.1%}") for colour, name in self._FATES]

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        width, height = room.width() / self._COLUMNS, room.height() / self._ROWS
        count, fates = self._count, list(self._fates)
        # A frame keeps its square until a later one takes it, so that the eye can follow.
        for number, fate in enumerate(fates, count - len(fates)):
            row, column = divmod(number % (self._COLUMNS * self._ROWS), self._COLUMNS)
            square = QtCore.QRectF(room.left() + column * width, room.top() + row * height,
                                   width - 1, height - 1)
            painter.fillRect(square, self._FATES[fate][0])


@dataclasses.dataclass
class _Column:
    """Frames that came in the same bursts."""

    levels: list[float]
    copies: list[int]
    carriers: str
    frames: int = 1


class slot_view(_ReportView):
    """The slots of the last frames on the port `report`, by sender, each as high as its SNR."""

    _COLOURS = (ORANGE, BLUE, PURPLE, SKY)
    _FRAMES, _LOWEST_DB, _HIGHEST_DB = 16, -10, 30

    def __init__(self, *, title: str = "Slots") -> None:
        super().__init__("slot_view", title)

    def _clear(self) -> None:
        self._columns: collections.deque[_Column] = collections.deque(maxlen=self._FRAMES)

    def _add(self, report: Any) -> None:
        if self._value(report, "user", 0) != 0:
            return
        levels = [self._value(report, "snr_db", math.nan), *self._value(report, "relay_snr_db", ())]
        copies = [*self._value(report, "copies", [1] * len(levels))]
        # A receiver measures the carrier once a burst, so it tells which frames shared one.
        carriers = [self._value(report, "carrier_offset", math.nan),
                    *self._value(report, "relay_carrier_offset", ())]
        last = self._columns[-1] if self._columns else None
        if last and not np.isnan(carriers).all() and (last.copies, last.carriers) == (
                copies, repr(carriers)):
            last.frames += 1
        else:
            self._columns.append(_Column(levels[:len(self._COLOURS)], copies, repr(carriers)))

    def _slots(self) -> list[list[float]]:
        """For each column on show, the SNR in dB of each sender's slot. NaN for an empty one."""
        return [column.levels for column in list(self._columns)]

    def _legend(self) -> Legend:
        senders = max(map(len, self._slots()), default=1)
        names = ["source", *(f"relay {i}" if senders > 2 else "relay" for i in range(1, senders))]
        return list(zip(self._COLOURS, names))

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        plot = draw_scale(painter, room, [f"{level} dB" for level in range(
            self._HIGHEST_DB, self._LOWEST_DB - 1, -10)])
        period = plot.width() / self._FRAMES
        painter.setPen(INK)
        for number, column in enumerate(list(self._columns)):
            left, width = plot.left() + number * period, period / (len(column.levels) + 0.5)
            if column.frames > 1:
                painter.drawText(QtCore.QPointF(left, plot.top() + painter.fontMetrics().ascent()),
                                 str(column.frames))
            for sender, (level, copies) in enumerate(zip(column.levels, column.copies)):
                if math.isnan(level):
                    continue
                part = (level - self._LOWEST_DB) / (self._HIGHEST_DB - self._LOWEST_DB)
                height = plot.height() * min(max(part, 0.02), 1)
                bar = QtCore.QRectF(left + sender * width, plot.bottom() - height, width, height)
                painter.fillRect(bar, self._COLOURS[sender])
                if copies > 1:
                    painter.drawText(bar.topLeft() - QtCore.QPointF(0, 3), f"×{copies}")


class antenna_view(View):
    """Which antenna sends each of a run of symbols, and in which phase. Takes a link as sent."""

    _SYMBOLS, _HOLD_SECONDS = 16, 0.5

    def __init__(self, scheme: Scheme, *, title: str = "Transmit antennas") -> None:
        self._nt = scheme.nt
        # DSM's blocks are as long as it has antennas.
        self._block = 1 if scheme.is_coherent else scheme.nt
        self._length = self._SYMBOLS // self._block * self._block
        super().__init__("antenna_view", [(np.complex64, scheme.nt) if scheme.nt > 1
                                          else np.complex64], title)

    def _clear(self) -> None:
        self._symbols = np.zeros((0, self._nt), np.complex64)
        self._shown_at = -math.inf

    def _collect(self, port: int, offset: int, items: np.ndarray) -> None:
        run = items[-offset % self._block:][:self._length]
        if len(run) == self._length and time.monotonic() > self._shown_at + self._HOLD_SECONDS:
            self._symbols, self._shown_at = run.reshape(-1, self._nt).copy(), time.monotonic()

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        indent = painter.fontMetrics().horizontalAdvance("16") + MARGIN
        width, height = (room.width() - indent) / self._length, room.height() / self._nt

        def cell(instant: int, antenna: int) -> QtCore.QRectF:
            gap = 3 if self._block > 1 and (instant + 1) % self._block == 0 else 1
            return QtCore.QRectF(room.left() + indent + instant * width,
                                 room.top() + antenna * height, width - gap, height - 1)

        for antenna in range(0, self._nt, math.ceil(painter.fontMetrics().height() / height)):
            painter.drawText(QtCore.QRectF(room.left(), room.top() + antenna * height,
                                           indent - MARGIN, height), RIGHT, str(antenna))
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        painter.setPen(QtGui.QPen(INK, 2))
        for (instant, antenna), symbol in np.ndenumerate(self._symbols):
            square = cell(instant, antenna)
            painter.fillRect(square, ORANGE if symbol else FAINT.lighter(110))
            if symbol and cmath.isfinite(symbol):
                tip = complex(0.45 * min(square.width(), square.height()) * symbol / abs(symbol))
                painter.drawLine(square.center(),
                                 square.center() + QtCore.QPointF(tip.real, -tip.imag))


class error_rate_view(View):
    """Error rates over time on a logarithmic scale, with a float input for each of the `names`."""

    _COLOURS = (BLUE, RED, SKY, ORANGE, GREEN, PURPLE)
    _SECONDS, _STEP_SECONDS, _DECADES = 30, 0.1, 4

    def __init__(self, names: Sequence[str] = ("With the relay", "Without"), *,
                 title: str = "Frames lost") -> None:
        if isinstance(names, str) or not 1 <= len(names) <= len(self._COLOURS):
            raise ValueError(f"names: must be a list of 1 to {len(self._COLOURS)} names")
        self._names = list(names)
        super().__init__("error_rate_view", [np.float32] * len(names), title)

    def _clear(self) -> None:
        self._history: collections.deque[tuple[float, list[float]]] = collections.deque(
            maxlen=round(self._SECONDS / self._STEP_SECONDS))
        self._latest = [math.nan] * len(self._names)

    def _collect(self, port: int, offset: int, items: np.ndarray) -> None:
        self._latest[port] = float(items[-1])
        now = time.monotonic()
        if not self._history or now >= self._history[-1][0] + self._STEP_SECONDS:
            self._history.append((now, self._rates()))
        else:
            self._history[-1] = (self._history[-1][0], self._rates())

    def _rates(self) -> list[float]:
        """The last of each input, or NaN before the first."""
        return list(self._latest)

    def _legend(self) -> Legend:
        return [(colour, name if math.isnan(rate) else f"{name}: {rate:.2g}")
                for colour, name, rate in zip(self._COLOURS, self._names, self._rates())]

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        floor = 10.0**-self._DECADES
        plot = draw_scale(painter, room, ["1", *(f"1e-{i}" for i in range(1, self._DECADES)),
                                          f"≤ 1e-{self._DECADES}"])
        now, history = time.monotonic(), list(self._history)
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        painter.setClipRect(plot.adjusted(0, -2, 0, 2))
        for port, colour in reversed(list(enumerate(self._COLOURS[:len(self._names)]))):
            points = [QtCore.QPointF(
                plot.right() - plot.width() * (now - moment) / self._SECONDS,
                plot.top() - plot.height() * math.log10(min(max(rates[port], floor), 1))
                / self._DECADES) for moment, rates in history if not math.isnan(rates[port])]
            painter.setPen(QtGui.QPen(colour, 2))
            painter.drawPolyline(QtGui.QPolygonF(points))
