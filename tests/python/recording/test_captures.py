# SPDX-License-Identifier: GPL-3.0-or-later
"""Other tools' captures, written here by Python's tarfile and wave modules and by SciPy."""

import json
import struct
import tarfile
import wave
from pathlib import Path

import numpy as np
import pytest
import scipy.io.wavfile
from captures import SAMPLES, VALUES, played
from gnuradio import coopdsm


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, samples, captures=({},), **fields):
    """samples[channel][time]"""
    samples = np.atleast_2d(samples)
    samples.T.astype("<c8").tofile(f"{name}.sigmf-data")
    fields = {"datatype": "cf32_le", "num_channels": len(samples), "sample_rate": 1e6, **fields}

    def core(section):
        return {f"core:{key}": value for key, value in section.items()}

    Path(f"{name}.sigmf-meta").write_text(json.dumps(
        {"global": core(fields), "captures": [core({"sample_start": 0, **c}) for c in captures]}))
    return name


def collect(name, streams):
    Path(name).write_text(json.dumps({"collection": {"core:streams": streams}}))


def pack(name, stems, folder="", others=(), style=tarfile.PAX_FORMAT):
    with tarfile.open(name, "w", format=style) as archive:
        for stem in stems:
            for ending in (".sigmf-data", ".sigmf-meta"):
                archive.add(stem + ending, f"{folder}{stem}/{stem}{ending}")
        for other in others:
            archive.add(other)


@pytest.mark.parametrize("style", [tarfile.PAX_FORMAT, tarfile.GNU_FORMAT, tarfile.USTAR_FORMAT])
def test_an_archive_is_read_where_it_lies(style):
    pack("b.sigmf", [save("a", SAMPLES)], "long-folder-" * 9 + "/", style=style)
    for typed in ("b.sigmf", "b"):
        assert np.array_equal(played(typed)[0], SAMPLES)
    assert set(coopdsm.sigmf_source("b").files()) == {"b.sigmf"}


def test_a_collection_gives_a_channel_for_each_stream_in_its_own_order():
    names = [save("z", SAMPLES[0]), save("y", SAMPLES[1:])]
    collect("c.sigmf-collection", [{"name": "z", "hash": ""}, ["y", ""]])
    pack("d.sigmf", names[::-1], others=["c.sigmf-collection"])
    for typed in ("c.sigmf-collection", "c", "d.sigmf"):
        assert np.array_equal(played(typed)[0], SAMPLES)


def test_files_stand_side_by_side_only_if_the_channels_say_so():
    names = [save(f"ch{channel}", SAMPLES[channel]) for channel in range(3)]
    assert np.array_equal(played(names)[0], [SAMPLES.sum(0)])
    assert np.array_equal(played(names, channels=3)[0], SAMPLES)
    assert np.array_equal(played([*names, save("all", SAMPLES)], channels=3)[0], 2 * SAMPLES)
    for channels in (2, 4):
        with pytest.raises(ValueError, match="channels: ch2"):
            coopdsm.sigmf_source(names, channels=channels)


def test_antennas_that_began_at_different_times_are_aligned():
    names = [save("late", SAMPLES[0, 50:], [{"global_index": 1050}]),
             save("early", SAMPLES[1], [{"global_index": 1000}])]
    assert np.array_equal(played(names, channels=2)[0],
                          [np.where(np.arange(20000) < 50, 0, SAMPLES[0]), SAMPLES[1]])


@pytest.mark.parametrize("place", [
    lambda start: {"offset": start}, lambda start: {"captures": [{"global_index": 2**62 + start}]},
    lambda start: {"offset": start, "captures": [{"sample_start": start}]}],
    ids=["offset", "global index", "absolute"])
def test_a_split_recording_is_joined_in_order_and_with_its_gaps(place):
    spans = [(7000, 15000), (0, 7000), (16000, 20000)]
    names = [save(f"{channel}-{start}", SAMPLES[channel, start:end], **place(start))
             for start, end in spans for channel in range(2)]
    samples, times = played(names, channels=2)
    assert np.array_equal(samples, np.delete(SAMPLES[:2], np.s_[15000:16000], axis=1))
    assert times == [(0, (0, 0)), (15000, (0, pytest.approx(0.016)))]


def test_a_recording_that_says_nothing_starts_with_one_that_is_far_into_a_stream():
    names = [save("a", SAMPLES, offset=10**9), save("b", SAMPLES)]
    assert np.array_equal(played(names)[0], 2 * SAMPLES)


@pytest.mark.parametrize("name, options, dtype, scale, shift", [
    ("a.cfile", {}, "<f4", 1 / 128, 0), ("a.CU8", {}, "u1", 1, 128), ("a.cs8", {}, "i1", 1, 0),
    ("a.sc16", {}, "<i2", 256, 0), ("a.dat", {"format": "ci16"}, "<i2", 256, 0),
    ("a.cfile", {"format": "ci16_be"}, ">i2", 256, 0),
    ("a.sigmf-data", {"format": "ci8"}, "i1", 1, 0)])
def test_raw_samples_are_known_by_their_ending_or_the_format(name, options, dtype, scale, shift):
    ((VALUES + shift) * scale).astype(dtype).tofile(name)
    assert np.array_equal(played(name, channels=3, **options)[0], SAMPLES)
    assert np.array_equal(played(name, **options)[0], [SAMPLES.T.ravel()])


@pytest.mark.parametrize("dtype, scale, shift", [
    ("u1", 1, 128), ("<i2", 256, 0), ("<i4", 2**24, 0), ("<f4", 1 / 128, 0), ("<f8", 1 / 128, 0)])
def test_a_wav_file_has_i_and_q_for_each_antenna(dtype, scale, shift):
    scipy.io.wavfile.write("a.wav", 250000, ((VALUES + shift) * scale).astype(dtype).reshape(-1, 6))
    assert np.array_equal(played("a.wav")[0], SAMPLES)
    assert coopdsm.sigmf_source("a.wav").sample_rate() == 250000


def test_a_wav_file_of_24_bits_with_a_tuning_and_no_size():
    with wave.open("a.wav", "wb") as file:
        file.setparams((2, 3, 48000, 0, "NONE", ""))
        words = (VALUES[:, 0] << 24).astype("<i4").view("u1").reshape(-1, 4)
        file.writeframes(words[:, 1:].tobytes())
    front, _, rest = Path("a.wav").read_bytes().partition(b"data")
    tuning = b"auxi" + struct.pack("<IH30xIx", 37, 2024, 433920000) + b"\0"
    Path("a.wav").write_bytes(front + tuning + b"data" + bytes(4) + rest[4:])
    assert np.array_equal(played("a.wav")[0], SAMPLES[:1])
    assert coopdsm.sigmf_source("a.wav").frequency() == 433920000


def tones(seconds, tuned):
    return sum(np.exp(2j * np.pi * (915e6 + offset - tuned) * seconds) for offset in (-3e5, 1.1e5))


@pytest.mark.parametrize("rate, tuned", [(2.4e6, 915.5e6), (0.8e6, 915e6), (1e6, 914.9e6),
                                         (7.68e6, 912e6), (999024, 915e6)])
def test_a_capture_is_shifted_and_resampled_with_its_times_kept(rate, tuned):
    """It has a gap, after which the radio has been retuned, and it is split inside each run."""
    index = np.delete(np.arange(60000), np.s_[30000:33333])
    heard = tones(index / rate, np.where(index < 30000, tuned, tuned + 2e4))
    names = [save("a", heard[:9001], [{"frequency": tuned}], sample_rate=rate),
             save("b", heard[9001:], [{"frequency": tuned}, {"sample_start": 20999,
                  "global_index": 33333, "frequency": tuned + 2e4}], sample_rate=rate, offset=9001)]
    samples, times = played(names, sample_rate=1e6, frequency=915e6)
    (_, start), (offset, (_, resumed)) = times
    assert start == (0, 0) and offset == np.ceil(30000 * 1e6 / rate)
    assert resumed == pytest.approx(np.ceil(33333 * 1e6 / rate) / 1e6)
    assert round(resumed * 1e6) + samples.shape[1] - offset == np.ceil(60000 * 1e6 / rate)
    for run, seconds in ((samples[0, :offset], 0), (samples[0, offset:], resumed)):
        wanted = tones(seconds + np.arange(len(run)) / 1e6, 915e6)
        assert abs(run - wanted)[40:-40].max() < 2e-3


def test_recordings_at_different_rates_add_up_at_the_links():
    names = [save(f"at{rate}", tones(np.arange(rate // 100) / rate, 915e6), sample_rate=rate)
             for rate in (1000000, 2500000)]
    samples, _ = played(names, sample_rate=1e6)
    assert abs(samples[0] - 2 * tones(np.arange(10000) / 1e6, 915e6))[40:-40].max() < 2e-3
    with pytest.raises(ValueError, match="at1000000 and at2500000 have different"):
        coopdsm.sigmf_source(names)


@pytest.mark.parametrize("name, value", [("format", "cu8"), ("capture_rate", 2e6),
                                         ("capture_frequency", 1e9), ("sample_rate", 2e6),
                                         ("frequency", 2.45e9)])
def test_an_option_that_has_no_effect_says_so(name, value):
    save("a", SAMPLES, [{"frequency": 915e6}])
    note, = coopdsm.sigmf_source("a", **{name: value}).notes()
    assert note.startswith(f"{name}: no effect, since a ")
    assert np.array_equal(played("a", **{name: value})[0], SAMPLES)


def test_a_rate_or_frequency_of_null_is_noted_and_can_be_given():
    save("a", SAMPLES, [{"frequency": None}], sample_rate=None)
    rate, frequency = coopdsm.sigmf_source("a").notes()
    assert "core:sample_rate" in rate and "core:frequency" in frequency
    source = coopdsm.sigmf_source("a", capture_rate=2e6, capture_frequency=1e9)
    assert (source.notes(), source.sample_rate(), source.frequency()) == ([], 2e6, 1e9)


@pytest.mark.parametrize("typed, content, words", [
    ("x.cfile", None, "No such file"), ("x.dat", b"1234", "give a format"),
    ("x.wav", b"1234" * 9, "not a WAV"), ("x.wav", b"RIFF0000WAVEdata0000", "no fmt chunk"),
    ("x.wav", b"RIFF0000WAVEfmt " + struct.pack("<IHH12x", 16, 1, 1), "has 1 channel"),
    ("x.sigmf", b"1234" * 999, "not a tar"), ("x.sigmf", b"", "no archive of SigMF"),
    ("x.sigmf.gz", b"1", "unpack it"), ("x.sigmf-collection", b"{}", "core:streams"),
    ("x.sigmf-collection", b'{"collection": {"core:streams": [["y"]]}}', "y.sigmf-meta: No such"),
    ("x.sigmf-collection", b'{"collection": {"core:streams": [["../y"]]}}', "in its folder"),
    ("x.sigmf-data", b"1234", "x.sigmf-meta: No such")], ids=lambda value: ascii(value)[:20])
def test_an_error_starts_with_the_path_that_was_typed(typed, content, words):
    if content is not None:
        Path(typed).write_bytes(content)
    with pytest.raises((ValueError, OSError), match=words) as error:
        coopdsm.sigmf_source(typed)
    assert str(error.value).startswith(typed + ": ")
