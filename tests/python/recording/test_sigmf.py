# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings, against Python's own JSON and NumPy."""

import json

import numpy as np
import pmt
import pytest
from captures import SAMPLES, VALUES, played
from flowgraphs import Graph, random_bytes
from gnuradio import blocks, coopdsm, gr
from radios import bursts_of, tags_of, timeline, write_recording


@pytest.mark.parametrize("datatype, dtype, scale, shift", [
    ("cf32_le", "<f4", 1 / 128, 0), ("cf64_be", ">f8", 1 / 128, 0), ("ci16_le", "<i2", 256, 0),
    ("ci16_be", ">i2", 256, 0), ("ci32_le", "<i4", 2**24, 0), ("ci8", "i1", 1, 0),
    ("cu8", "u1", 1, 128), ("cu16_le", "<u2", 256, 128), ("cu32_be", ">u4", 2**24, 128)])
def test_every_type_is_read_to_full_scale(datatype, dtype, scale, shift, tmp_path):
    write_recording(tmp_path / "a", ((VALUES + shift) * scale).astype(dtype), datatype, 3)
    assert np.array_equal(played(tmp_path / "a")[0], SAMPLES)


def test_another_tools_metadata_is_understood(tmp_path):
    (tmp_path / "é b.bin").write_bytes(b"head" + VALUES.astype("i1").tobytes() + b"x" + b"trailer")
    meta = {"annotations": [{"core:comment": 'a "quote" ]} \\', "x:deep": [[{"global": None}]]}],
            "captures": [{"core:sample_start": 0, "core:frequency": 2.45e9, "core:header_bytes": 4,
                          "core:datetime": "2024-01-01T00:00:00Z"}],
            "global": {"x:gain": float("nan"), "core:num_channels": 3.0, "core:sample_rate": 2e6,
                       "core:description": "long " * 500, "core:datatype": "ci8",
                       "core:dataset": "é b.bin", "core:trailing_bytes": 7,
                       "core:version": "1.2.0"}}
    text = json.dumps(meta, indent="\t").replace("\n", "\r\n")
    (tmp_path / "a.sigmf-meta").write_bytes(text.encode("utf-8-sig"))
    for name in ("a", "a.sigmf-meta", "a.sigmf-data"):
        source = coopdsm.sigmf_source(tmp_path / name)
        assert (source.channels(), source.sample_rate(), source.frequency()) == (3, 2e6, 2.45e9)
    assert np.array_equal(played(tmp_path / "a")[0], SAMPLES)


def test_a_gap_becomes_a_time_tag_and_recordings_add_up(tmp_path):
    captures = [{"core:sample_start": start, "core:global_index": index}
                for start, index in ((0, 70), (5000, 5070), (6000, 6570))]
    write_recording(tmp_path / "a", VALUES.astype("i1"), "ci8", 3, captures=captures)
    write_recording(tmp_path / "b", VALUES[:6200].astype("i1"), "ci8", 3)
    samples, times = played(tmp_path / "a")
    assert np.array_equal(samples, SAMPLES)
    assert times == [(0, (0, 0)), (6000, (0, pytest.approx(0.0065)))]
    samples, times = played([tmp_path / "a", tmp_path / "b"])
    assert np.array_equal(samples, np.hstack([2 * SAMPLES[:, :6000], SAMPLES[:, 6000:6200],
                                              SAMPLES[:, 6000:]]))
    assert times[1] == (6200, (0, pytest.approx(0.0065)))


def test_bursts_are_written_at_their_times_and_annotated(tmp_path):
    scheme, data = coopdsm.Scheme("gdmtc", nt=3), random_bytes(200)
    bursts = bursts_of(coopdsm.radio_source(scheme, real_time=False, session=0), [data])
    graph, source = Graph(), coopdsm.radio_source(scheme, real_time=False, session=0)
    graph.feed(data, source)
    graph.join(source, coopdsm.sigmf_sink(tmp_path / "a", channels=3, frequency=915e6), 3)
    graph.run()
    meta = json.loads((tmp_path / "a.sigmf-meta").read_text())
    assert meta["global"].items() >= {"core:datatype": "cf32_le", "core:num_channels": 3,
                                      "core:sample_rate": 1e6, "core:version": "1.0.0"}.items()
    assert meta["captures"] == [{"core:sample_start": 0, "core:frequency": 915e6}]
    assert [(note["core:sample_start"], note["core:sample_count"])
            for note in meta["annotations"]] == [(at, burst.shape[1]) for at, burst in bursts]
    assert np.array_equal(np.fromfile(tmp_path / "a.sigmf-data", "<c8").reshape(-1, 3).T,
                          timeline(bursts))


def test_making_a_sink_leaves_a_recording_alone_and_a_full_disk_is_an_error(tmp_path):
    (tmp_path / "a.sigmf-meta").write_text("precious")
    (tmp_path / "a.sigmf-data").symlink_to("/dev/full")
    graph, sink = Graph(), coopdsm.sigmf_sink(tmp_path / "a", channels=1)
    assert (tmp_path / "a.sigmf-meta").read_text() == "precious"
    graph.top.connect(blocks.null_source(8), sink)
    graph.run()
    assert "No space" in sink.error()


def with_global(**fields):
    return json.dumps({"global": {"core:datatype": "cf32_le",
                                  **{f"core:{name}": value for name, value in fields.items()}}})


def with_captures(*captures):
    return json.dumps({"global": {"core:datatype": "cf32_le"}, "captures": captures})


@pytest.mark.parametrize("text, words", [
    ("", "not SigMF"), ("[]", "not SigMF"), ("\0" * 99, "not SigMF"), ("{}", "no core:datatype"),
    ('{\n"global": {\n"core:datatype" "ci8"}}', "line 3"), (with_global()[:-1], "not SigMF"),
    ('{"annotations": [\n{},\n{}],\n"global" 1}', "line 4"), ('{"global": 1}', "global must"),
    ('{"a": ' + "[" * 10**5, "not SigMF"), (with_global(datatype="cf16_le"), "not a type"),
    (with_global(datatype=32), "datatype must"), (with_global(num_channels=0), "num_channels"),
    (with_global(num_channels="two"), "num_channels"),
    (with_global(num_channels=17), "num_channels"),
    (with_global(num_channels=1e30), "num_channels"), (with_global(sample_rate=-1), "sample_rate"),
    (with_global(sample_rate="fast"), "sample_rate"), (with_global(sample_rate=[1]), "sample_rate"),
    (with_global(sample_rate=float("nan")), "sample_rate"), (with_global(offset=True), "offset"),
    (with_global(offset=2**63), "offset"), (with_global(trailing_bytes=0.5), "trailing_bytes"),
    (with_global(num_channels=None), "num_channels"),
    (with_global(version="2.0.0"), "SigMF 2.0.0"), (with_global(version=[1]), "version"),
    (with_global(dataset="../x"), "same folder"), (with_global(dataset=1), "dataset"),
    (with_global(metadata_only=True), "no samples"), (with_global(metadata_only=1), "true or"),
    (with_global(), "a.sigmf-data: No such"), (None, "no such file"),
    (with_captures({"core:sample_start": 2}, {"core:sample_start": 1}), "not in order"),
    (with_captures({"core:frequency": "high"}), "frequency"), (with_captures(1), "an object"),
    (with_global()[:-1] + ', "captures": {}}', "a list"),
], ids=lambda value: str(value)[:20].isprintable() and str(value)[:20])
def test_a_bad_recording_is_refused_with_its_name_and_the_reason(text, words, tmp_path):
    if text is not None:
        (tmp_path / "a.sigmf-meta").write_text(text)
    with pytest.raises((ValueError, OSError), match=words) as error:
        coopdsm.sigmf_source(tmp_path / "a")
    assert "a.sigmf-" in str(error.value)


def test_numbers_as_text_and_the_schemas_extremes_are_read(tmp_path):
    VALUES.astype("i1").tofile(tmp_path / "a.sigmf-data")
    last = 2**63 - 1
    meta = {"global": {"core:datatype": "ci8", "core:num_channels": "3", "core:version": 1.0,
                       "core:sample_rate": "1e12", "core:dataset": None, "x:serial": 2**64 - 1,
                       "core:metadata_only": False, "core:author": "Zo\xeb \0", "x:big": "BIG"},
            "captures": [{"core:sample_start": 0, "core:global_index": last - 30001,
                          "core:frequency": "-1e12"},
                         {"core:sample_start": "6000", "core:global_index": last - 24000},
                         {"core:sample_start": last, "core:header_bytes": last}],
            "annotations": [{"core:sample_start": 0, "core:comment": '"]'}] * 50000}
    text = json.dumps(meta, ensure_ascii=False).replace('"BIG"', "-1e999")
    (tmp_path / "a.sigmf-meta").write_bytes(text.encode("latin-1"))
    source = coopdsm.sigmf_source(tmp_path / "a")
    assert (source.channels(), source.sample_rate(), source.frequency()) == (3, 1e12, -1e12)
    samples, times = played(tmp_path / "a")
    assert np.array_equal(samples, SAMPLES)
    assert times == [(0, (0, 0)), (6000, (0, pytest.approx(6001e-12, rel=1e-9)))]


def test_real_samples_have_no_q(tmp_path):
    write_recording(tmp_path / "a", VALUES[..., 0].astype("i1"), "ri8", 3)
    assert np.array_equal(played(tmp_path / "a")[0], SAMPLES.real)


def test_a_source_plays_again_after_its_end_and_goes_on_after_a_stop(tmp_path):
    write_recording(tmp_path / "a", VALUES.astype("i1").reshape(-1).repeat(8), "ci8", 1)
    whole = played(tmp_path / "a")[0][0]
    top, source, sink = gr.top_block(), coopdsm.sigmf_source(tmp_path / "a"), blocks.vector_sink_c()
    head = blocks.head(8, 100)
    top.connect(source, head, sink)
    top.run()
    for length in (len(whole), len(whole)):
        sink.reset()
        head.reset()
        head.set_length(length + 1)
        top.run()
        (offset, (_, seconds)), = tags_of(sink, "rx_time")
        start = round(seconds * 1e6)
        assert offset == 0 and np.array_equal(sink.data(), whole[start:])
    assert start == 0


def test_a_sink_appends_a_second_run_with_its_silences(tmp_path):
    def stamp(offset, samples):
        value = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double(samples / 1e6))
        return gr.python_to_tag({"offset": offset, "key": pmt.intern("tx_time"), "value": value,
                                 "srcid": pmt.PMT_F})

    top, sink = gr.top_block(), coopdsm.sigmf_sink(tmp_path / "a", channels=1, from_zero=True)
    for _ in range(2):
        top.disconnect_all()
        top.connect(blocks.vector_source_c([1, 2, 3], tags=[stamp(0, 1), stamp(2, 5)]), sink)
        top.run()
    assert list(np.fromfile(tmp_path / "a.sigmf-data", "<c8")) == [0, 1, 2, 0, 0, 3] * 2
