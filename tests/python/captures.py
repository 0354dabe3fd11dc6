# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of recordings have in common."""

import numpy as np
from flowgraphs import Graph
from gnuradio import blocks, coopdsm
from radios import tags_of

VALUES = np.random.default_rng(1).integers(-128, 128, (20000, 3, 2))
SAMPLES = (VALUES @ [1, 1j]).T / 128


def played(path, **options):
    """The samples, and the rx_time tags."""
    graph, source = Graph(), coopdsm.sigmf_source(path, **options)
    first = blocks.vector_sink_c()
    graph.top.connect(source, first)
    taps = [graph.tap(source, port, np.complex64) for port in range(source.channels())]
    graph.run()
    assert not source.error()
    return np.array([tap() for tap in taps]), tags_of(first, "rx_time")
