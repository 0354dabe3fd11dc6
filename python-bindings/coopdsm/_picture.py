# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture as a stream of bytes: row by row, with a byte each for red, green and blue."""

import gnuradio.gr as gr
import numpy as np
from PyQt5 import QtCore, QtGui

from ._view import View


def _checked_size(width: float, height: float) -> tuple[int, int]:
    for name, pixels in (("width", width), ("height", height)):
        if not (1 <= pixels <= 4096 and pixels == int(pixels)):
            raise ValueError(f"{name}: must be a whole number from 1 to 4096, not {pixels}")
    return int(width), int(height)


def _landscape(width: int, height: int) -> np.ndarray:
    """Three masts, with the relay's on the hill between the others. Smooth, so that gaps show."""
    y, x = np.meshgrid((np.arange(height) + 0.5) / height, 1.5 * (np.arange(width) + 0.5) / width,
                       indexing="ij")
    pixel = max(1 / height, 1.5 / width)

    def shade(top: tuple[int, int, int], bottom: tuple[int, int, int],
              depth: np.ndarray) -> np.ndarray:
        return np.add(top, np.clip(depth, 0, 1)[..., None] * np.subtract(bottom, top))

    picture = shade((70, 140, 225), (255, 225, 175), y / 0.8)

    def paint(colour: object, outside: np.ndarray) -> None:
        """`outside` is the distance from the shape, and negative within it."""
        picture[:] += np.clip(0.5 - outside / pixel, 0, 1)[..., None] * (colour - picture)

    def ground(at: np.ndarray) -> np.ndarray:
        return np.asarray(0.88 - 0.36 * np.exp(-((at - 0.75) / 0.27)**2))

    paint(np.array((255, 240, 150)), np.hypot(x - 1.27, y - 0.2) - 0.1)
    for left, top, radius in ((0.17, 0.2, 0.05), (0.25, 0.17, 0.07), (0.34, 0.2, 0.05)):
        paint(np.array((255, 255, 255)), np.hypot(x - left, y - top) - radius)
    paint(shade((135, 150, 200), (175, 185, 210), (y - 0.55) / 0.3),
          0.66 + 0.06 * np.sin(9 * x + 1) + 0.025 * np.sin(23 * x) - y)
    paint(shade((120, 200, 90), (35, 125, 70), (y - 0.5) / 0.5), ground(x) - y)
    for place, colour in ((0.17, (230, 159, 0)), (0.75, (0, 90, 170)), (1.33, (170, 60, 130))):
        tip = float(ground(np.array(place))) - 0.24
        paint(np.array((250, 250, 250)), np.maximum(abs(x - place) - 0.004 - 0.1 * (y - tip),
                                                    abs(y - tip - 0.125) - 0.125))
        distance = np.hypot(x - place, y - tip)
        paint(np.array(colour), distance - 0.025)
        for radius in (0.06, 0.1):
            paint(np.array(colour), np.maximum(abs(distance - radius) - 0.008,
                                               abs(y - tip) - 0.8 * abs(x - place)))
    return picture.round().astype(np.uint8)


class picture_source(gr.sync_block):
    """Gives a picture that it has drawn, over and over. Every run begins at its top."""

    def __init__(self, width: int = 192, height: int = 128) -> None:
        self._picture = _landscape(*_checked_size(width, height))
        super().__init__("picture_source", [], [np.uint8])
        # A Throttle passes all that waits and then sleeps, so a long buffer would move in jerks.
        self.set_max_output_buffer(0, 4096)

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        rest = self._picture.reshape(-1)[self.nitems_written(0) % self._picture.size:]
        count = min(len(rest), len(outputs[0]))
        outputs[0][:count] = rest[:count]
        return count


class picture_view(View):
    """Shows the bytes that arrive as a picture, each new one over the last."""

    def __init__(self, width: int = 192, height: int = 128, *, title: str = "Picture") -> None:
        self._width, self._height = _checked_size(width, height)
        super().__init__("picture_view", [np.uint8], title)

    def _clear(self) -> None:
        self._picture = np.full((self._height, self._width, 3), 235, np.uint8)

    def _collect(self, port: int, offset: int, items: np.ndarray) -> None:
        self._picture.put(np.arange(offset, offset + len(items)) % self._picture.size, items)

    def _draw(self, painter: QtGui.QPainter, room: QtCore.QRectF) -> None:
        pixels = self._picture.tobytes()
        image = QtGui.QImage(pixels, self._width, self._height, 3 * self._width,
                             QtGui.QImage.Format.Format_RGB888)
        scale = min(room.width() / self._width, room.height() / self._height)
        frame = QtCore.QRectF(0, 0, scale * self._width, scale * self._height)
        frame.moveCenter(room.center())
        painter.drawImage(frame, image)
