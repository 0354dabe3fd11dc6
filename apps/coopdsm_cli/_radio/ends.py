# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a node's data comes from and goes to: files, pipes and UDP datagrams."""

import errno
import os
import select
import socket
from typing import Any, BinaryIO, Optional

import numpy as np
import pmt
from gnuradio import blocks, gr

from .._demo_flowgraph import WORK_DONE, Guarded

MOST_DATAGRAM = 1 << 16
MOST_WAITING = 4096
PORT = pmt.intern("pdus")


class Input(Guarded):
    """Waits for data in a way that end() can interrupt."""

    def __init__(self, file: Any) -> None:
        super().__init__("input", [], [np.uint8])
        self.file, self.size, self.has_ended = file, 0, False

    def end(self) -> None:
        self.has_ended = True

    def step(self, items: np.ndarray) -> int:
        while not self.has_ended:
            if self.is_ready(0.05):
                return self.read(items)
        return WORK_DONE

    def is_ready(self, patience: float) -> bool:
        return bool(select.select([self.file], [], [], patience)[0])

    def read(self, items: np.ndarray) -> int:
        count = os.readv(self.file.fileno(), [items.data])
        self.size += count
        return count or WORK_DONE

    def feed(self, top: Any, node: Any) -> None:
        top.connect(self, node)


class DatagramInput(Input):
    """Each datagram becomes a PDU. Its stream only makes GNU Radio call it."""

    def __init__(self, receiver: socket.socket) -> None:
        super().__init__(receiver)
        self.message_port_register_out(PORT)
        self.spare = MOST_WAITING

    def step(self, items: np.ndarray) -> int:
        count = super().step(items)
        # Those that had come before the end are still sent.
        while count == WORK_DONE and self.spare > 0 and self.is_ready(0):
            self.spare -= self.read(items)
        return count

    def read(self, items: np.ndarray) -> int:
        data = self.file.recv(MOST_DATAGRAM)
        self.size += len(data)
        self.message_port_pub(PORT, pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data))))
        return 1

    def feed(self, top: Any, node: Any) -> None:
        top.connect(self, blocks.null_sink(1))
        top.msg_connect(self, "pdus", node, "pdus")


class Output(Guarded):
    """Holds nothing back, so that a reader sees each frame when it arrives."""

    def __init__(self, file: BinaryIO) -> None:
        super().__init__("output", [np.uint8], [])
        self.file, self.size = file, 0

    def step(self, items: np.ndarray) -> int:
        self.file.write(items.data)
        self.file.flush()
        self.size += len(items)
        return len(items)

    def lost_reader(self) -> Optional[OSError]:
        """A pipe shows that nobody reads it any more even while nothing is written."""
        watcher = select.poll()
        watcher.register(self.file, 0)
        is_broken = any(events & select.POLLERR for _, events in watcher.poll(0))
        return OSError(errno.EPIPE, os.strerror(errno.EPIPE)) if is_broken else None


class DatagramOutput(gr.basic_block):
    def __init__(self, sender: socket.socket, address: Any) -> None:
        super().__init__("datagrams", [], [])
        self.sender, self.address, self.size = sender, address, 0
        self.error: Optional[OSError] = None
        self.message_port_register_in(PORT)
        self.set_msg_handler(PORT, self.send)

    def send(self, message: Any) -> None:
        try:
            self.size += self.sender.sendto(bytes(pmt.u8vector_elements(pmt.cdr(message))),
                                            self.address)
        except OSError as error:
            self.error = error

    def drain(self) -> None:
        """The word that the node has finished can overtake its last PDUs."""
        while (message := self.delete_head_nowait(PORT)) is not None:
            self.send(message)
