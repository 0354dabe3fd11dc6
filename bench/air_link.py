# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole link on the virtual air, and recordings of what one of its nodes hears."""

import contextlib
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from gnuradio import blocks, coopdsm, gr  # type: ignore[attr-defined]


def join(top: Any, first: Any, second: Any, count: int, first_port: int = 0, port: int = 0) -> None:
    for index in range(count):
        top.connect((first, first_port + index), (second, port + index))


class Link:
    """The senders of so many frames of random data. `timing` has the keywords of every node."""

    def __init__(self, scheme: coopdsm.Scheme, frames: int, timing: dict[str, Any],
                 **air: Any) -> None:
        self.scheme, self.timing, self.top = scheme, timing, gr.top_block()
        self.air, self.radios = coopdsm.virtual_air(scheme, **air), dict[str, Any]()
        self.size = coopdsm.packet_capacity(scheme) * frames - 1
        data = np.random.default_rng(1).integers(0, 256, self.size).tolist()
        common = dict(real_time=False, **timing)
        self.senders = (
            {"source": coopdsm.radio_source(scheme, session=0, **common)} if scheme.users == 1 else
            {f"user{index}": coopdsm.radio_user(scheme, index=index, session=0, **common)
             for index in range(2)})
        for name, node in self.senders.items():
            self.top.connect(blocks.vector_source_b(data), node)
            self.attach(name, node, 1, 0)
        for index in range(1, scheme.relays + 1):
            self.attach(f"relay{index}", coopdsm.radio_relay(scheme, index=index, **common), 0, 0)

    def radio(self, name: str) -> Any:
        if name not in self.radios:
            self.radios[name] = coopdsm.virtual_source(self.air, name)
        return self.radios[name]

    def attach(self, name: str, node: Any, first_input: int, first_output: int) -> None:
        """Gives a node the radio that its ports from these on ask for."""
        if inputs := node.input_signature().max_streams() - first_input:
            join(self.top, self.radio(name), node, inputs, 0, first_input)
        if outputs := node.output_signature().max_streams() - first_output:
            join(self.top, node, coopdsm.virtual_sink(self.air, name), outputs, first_output)

    def goodput(self) -> float:
        """Runs it with a destination. In bits a sample of air time."""
        node = coopdsm.radio_destination(self.scheme, real_time=False, **self.timing)
        delivered = blocks.vector_sink_b()
        self.top.connect(node, delivered)
        self.attach("destination", node, 0, 1)
        self.top.run()
        return float(8 * len(delivered.data()) / self.senders["source"].counters()["air_samples"])

    @contextlib.contextmanager
    def recorded(self, name: str) -> Iterator[list[Path]]:
        """Runs it, and gives one file an antenna of what a node hears."""
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, str(antenna)) for antenna in range(self.scheme.nr)]
            for antenna, file in enumerate(files):
                self.top.connect((self.radio(name), antenna),
                                 blocks.file_sink(gr.sizeof_gr_complex, str(file)))
            self.top.run()
            yield files


def play(files: list[Path], build: Callable[[Any], list[Any]]) -> tuple[float, float]:
    """Samples an antenna in a second, and in a second of CPU. `build` returns the inputs."""
    top = gr.top_block()
    for file, port in zip(files, build(top)):
        top.connect(blocks.file_source(gr.sizeof_gr_complex, str(file)), port)
    wall, cpu = time.perf_counter(), time.process_time()
    top.run()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    samples = files[0].stat().st_size / gr.sizeof_gr_complex
    return samples / wall, samples / cpu


def best_of(files: list[Path], build: Callable[[Any], list[Any]], runs: int) -> tuple[float, float]:
    walls, cpus = zip(*(play(files, build) for _ in range(runs)))
    return max(walls), max(cpus)


def destination_rate(scheme: coopdsm.Scheme, files: list[Path], timing: dict[str, Any],
                     runs: int) -> tuple[float, float, float]:
    """As `play`, and the fraction of the frames that was lost."""
    nodes = []

    def build(top: Any) -> list[Any]:
        nodes.append(coopdsm.radio_destination(scheme, **timing))
        for user in range(scheme.users):
            top.connect((nodes[-1], user), blocks.null_sink(1))
        return [(nodes[-1], port) for port in range(scheme.nr)]

    wall, cpu = best_of(files, build, runs)
    counts = nodes[-1].counters()
    return wall, cpu, counts["lost"] / counts["frames"]
