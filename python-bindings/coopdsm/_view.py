# SPDX-License-Identifier: GPL-3.0-or-later
"""What all views have in common: a block that collects, and a widget that paints on a timer.

The scheduler's thread only appends to the block's own data, so a slow screen never holds up a link.
"""

from typing import Any, Optional, Sequence

import gnuradio.gr as gr
import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets

# Okabe and Ito's colours, which people with any colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = map(
    QtGui.QColor, ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"))
INK, FAINT, PAPER = QtGui.QColor("#202020"), QtGui.QColor("#d8d8d8"), QtGui.QColor("white")
LEFT: Any = QtCore.Qt.AlignmentFlag.AlignLeft | QtCore.Qt.AlignmentFlag.AlignVCenter
RIGHT: Any = QtCore.Qt.AlignmentFlag.AlignRight | QtCore.Qt.AlignmentFlag.AlignVCenter
MARGIN = 8

Legend = Sequence[tuple[QtGui.QColor, str]]


class Canvas(QtWidgets.QWidget):
    """A title, a legend below it, and the room that is left for the view to draw in."""

    def __init__(self, view: "View", title: str) -> None:
        super().__init__()
        self.view, self.title = view, title
        self.setMinimumSize(280, 130)
        policy = QtWidgets.QSizePolicy.Policy.Expanding
        self.setSizePolicy(policy, policy)
        self.startTimer(80)

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(520, 200)

    def showEvent(self, event: Optional[QtGui.QShowEvent]) -> None:
        QtCore.QTimer.singleShot(0, self.make_room)

    def make_room(self) -> None:
        """GRC's window starts small, with scroll bars. This grows it to show all, if it can."""
        window: Any = self.window()
        area = window.findChild(QtWidgets.QScrollArea)
        if area and area.widget() and area.widget().size() != area.viewport().size():
            wanted = window.size() - area.viewport().size() + area.widget().sizeHint()
            window.resize(wanted.expandedTo(window.size())
                          .boundedTo(window.screen().availableSize()))

    def timerEvent(self, event: Optional[QtCore.QTimerEvent]) -> None:
        self.update()

    def paintEvent(self, event: Optional[QtGui.QPaintEvent]) -> None:
        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), PAPER)
        painter.setPen(INK)
        line = painter.fontMetrics().height() + 2
        room = QtCore.QRectF(self.rect()).adjusted(MARGIN, MARGIN / 2, -MARGIN, -MARGIN)
        bold = painter.font()
        bold.setBold(True)
        painter.setFont(bold)
        painter.drawText(QtCore.QRectF(room.left(), room.top(), room.width(), line), LEFT,
                         self.title)
        painter.setFont(self.font())
        x, y = room.right(), room.top()
        for colour, text in self.view._legend():
            width = line + painter.fontMetrics().horizontalAdvance(text)
            if x + width > room.right():
                x, y = room.left(), y + line
            painter.fillRect(QtCore.QRectF(x, y + line / 4, line / 2, line / 2), colour)
            painter.drawText(QtCore.QRectF(x + 0.75 * line, y, width, line), LEFT, text)
            x += width + MARGIN
        room.setTop(y + line + MARGIN / 2)
        if room.height() > line:
            self.view._draw(painter, room)
        painter.end()


class View(gr.basic_block):
    """A sink with a `widget` to put in a window. Every run begins with an empty view."""

    def __init__(self, name: str, inputs: Sequence[Any], title: str) -> None:
        if not isinstance(QtWidgets.QApplication.instance(), QtWidgets.QApplication):
            raise RuntimeError(f"{name} needs a QApplication; in GRC, generate for QT GUI")
        super().__init__(name, list(inputs), [])
        self._clear()
        self.widget = Canvas(self, title)

    def start(self) -> bool:
        self._clear()
        return True

    # One input may run faster than another, and must not wait for it.
    def forecast(self, wanted: int, inputs: int) -> list[int]:
        return [0] * inputs

    def general_work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        for port, items in enumerate(inputs):
            if len(items):
                self._collect(port, self.nitems_read(port), items)
                self.consume(port, len(items))
        return 0

    def _collect(self, port: int, offset: int, items: np.ndarray) -> None:
        raise NotImplementedError

    def _clear(self) -> None:
        raise NotImplementedError

    def _legend(self) -> Legend:
        return []

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        raise NotImplementedError


def draw_scale(painter: QtGui.QPainter, room: QtCore.QRectF, names: Sequence[str]) -> QtCore.QRectF:
    """Draws evenly spaced lines, named from the top down, and returns the room that they span."""
    line = painter.fontMetrics().height()
    width = max(map(painter.fontMetrics().horizontalAdvance, names))
    plot = room.adjusted(width + MARGIN, line / 2, 0, -line / 4)
    for i, name in enumerate(names):
        y = plot.top() + i * plot.height() / (len(names) - 1)
        painter.fillRect(QtCore.QRectF(plot.left(), y, plot.width(), 1), FAINT)
        painter.drawText(QtCore.QRectF(room.left(), y - line / 2, width, line), RIGHT, name)
    return plot
