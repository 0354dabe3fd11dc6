# SPDX-License-Identifier: GPL-3.0-or-later
"""Each part gives what the NumPy classes give, however the scheduler cuts its streams."""

import numpy as np
import pytest
from flowgraphs import Graph, random_bits, slot_inputs, through
from gnuradio import coopdsm
from numpy.testing import assert_allclose, assert_array_equal

each_cut = pytest.mark.parametrize("cut", [None, 1, 61])
BYTE, FLOAT, COMPLEX = np.uint8, np.float32, np.complex64
CODES = [("tc", "turbo", 100), ("gdmtc", "turbo", 100), ("dtc", "turbo", None),
         ("rmc", "reed_muller", None), ("drmc", "reed_muller", None), ("tcm", "ttcm", 128),
         ("ttcm", "ttcm", 128), ("dttcm", "ttcm", 128)]
MODEMS = [("dsm", "dsm", dict(nt=3, constellation="qpsk")), ("sm", "sm", dict(nt=2)),
          ("single", "single", dict(constellation="8psk")), ("sphere", "sp", {})]


def noise(*shape, seed=2):
    return np.random.default_rng(seed).normal(0, 2, shape).astype(FLOAT)


def check(block, inputs, expected, cut=None):
    outputs = through(block, inputs, [array.dtype for array in expected], cut)
    for output, array in zip(outputs, expected):
        assert_array_equal(output, array.ravel())


@each_cut
@pytest.mark.parametrize("name, code, info_bits", CODES)
def test_encoders_and_decoders(name, code, info_bits, cut):
    scheme = coopdsm.Scheme(name, info_bits=info_bits)
    bits = random_bits(3, scheme.info_bits)
    check(getattr(coopdsm, f"{code}_encoder")(scheme), [bits],
          [coopdsm.Transmitter(scheme).encode(bits)], cut)
    soft = [noise(3, scheme.soft_values(sender)) for sender in range(1 + scheme.relays)]
    alone = coopdsm.Decoder(scheme, "relay" if scheme.relays else "destination", batch=1)
    check(getattr(coopdsm, f"{code}_decoder")(scheme), soft[:1], [alone.decode(soft[0]).bits], cut)
    if scheme.relays:
        check(coopdsm.relay_parity_encoder(scheme), [bits],
              [coopdsm.Transmitter(scheme, 1).encode(bits)], cut)
        check(coopdsm.joint_decoder(scheme), soft,
              [coopdsm.Decoder(scheme, batch=1).decode(*soft).bits], cut)


@each_cut
@pytest.mark.parametrize("prefix, name, shape", MODEMS)
def test_mappers_and_detectors(prefix, name, shape, cut):
    shape = {"constellation": "qpsk", **shape} if name == "sm" else shape
    modem = coopdsm.Modem(name, 50, nr=2, algorithm="max-log", **shape)
    bits, priors = random_bits(3, 50), noise(3, 50)
    symbols = modem.map(bits)
    check(getattr(coopdsm, f"{prefix}_mapper")(50, **shape), [bits], list(symbols.swapaxes(0, 1)),
          cut)
    heard = coopdsm.Channel(modem.nt, 2, fading="frame").apply(symbols, 10)
    inputs = slot_inputs(heard, modem.is_coherent)
    heard = coopdsm.Observation(heard.samples, heard.channel, 0.1)

    def detector(**options):
        return getattr(coopdsm, f"{prefix}_detector")(50, nr=2, noise=0.1, **shape, **options)

    check(detector(priors=True), [*inputs, priors], [modem.detect(heard, priors)], cut)
    check(detector(output="bits"), inputs, [modem.decide(heard)], cut)
    check(detector(output="Metrics"), inputs, [modem.metrics(heard)], cut)


@each_cut
@pytest.mark.parametrize("dtype", [BYTE, FLOAT, COMPLEX])
def test_interleavers_permute_and_pad_the_last_frame(dtype, cut):
    items, size = np.arange(1, 7).astype(dtype), np.dtype(dtype).itemsize
    mixed = np.array([3, 1, 4, 2, 0, 5, 0, 6], dtype)
    check(coopdsm.interleaver(4, kind=[2, 0, 3, 1], item_size=size), [items], [mixed], cut)
    check(coopdsm.deinterleaver(4, kind=[2, 0, 3, 1], item_size=size), [mixed],
          [np.append(items, [0, 0]).astype(dtype)], cut)


def test_an_interleaver_is_the_one_that_the_command_prints(command):
    printed = np.array(command("interleaver --info-bits 200 --kind cmi").stdout.split(), BYTE)
    check(coopdsm.interleaver(200, kind="cmi"), [np.arange(200, dtype=BYTE)], [printed])


@each_cut
@pytest.mark.parametrize("fading", [dict(fading="frame"), dict(fading="symbol", rice_k=3),
                                    dict(fading="frame", doppler=0.01)])
def test_the_channel(fading, cut):
    sent = (noise(3, 2, 50) + 1j * noise(3, 2, 50, seed=3)).astype(COMPLEX)
    heard = coopdsm.Channel(2, 3, seed=5, **fading).apply(sent, 7)
    block = coopdsm.mimo_channel(2, 3, frame_symbols=50, snr_db=0, seed=5, **fading)
    block.set_snr_db(7)
    for output, expected in zip(through(block, sent.swapaxes(0, 1), [COMPLEX] * 4, cut),
                                slot_inputs(heard), strict=True):
        assert_allclose(output, expected.ravel(), atol=1e-4)


def test_channels_without_a_seed_and_the_paths_of_a_link_are_independent():
    scheme = coopdsm.Scheme(modem="single", nr=1, relays=2)
    channels = [coopdsm.mimo_channel(1, 1, frame_symbols=9, snr_db=0) for _ in range(2)]
    channels += [coopdsm.link_channel(scheme, path, index=index, snr_db=0, seed=1)
                 for path in ("to-relay", "from-relay") for index in (1, 2)]
    outputs = [through(block, [np.zeros(4000, COMPLEX)], [COMPLEX])[0] for block in channels]
    assert_allclose(np.cov(outputs), np.eye(6), atol=0.08)


@each_cut
def test_the_error_counter(cut):
    sent = random_bits(4, 10)
    received = sent.copy()
    received[0, :2] ^= 1
    received[3, 9] ^= 1
    counter = coopdsm.error_counter(10, window=2)
    ber, fer = through(counter, [sent, received], [FLOAT] * 2, cut)
    assert_allclose([ber, fer], [[0.2, 0.1, 0, 0.05], [1, 0.5, 0, 0.5]], rtol=1e-6)
    assert counter.counters() == {"bits": 40, "bit_errors": 3, "frames": 4, "frame_errors": 2}


@each_cut
@pytest.mark.parametrize("name", ["rsc-sp", "dtc-sp"])
def test_the_parts_for_two_users(name, cut):
    scheme = coopdsm.Scheme(name, info_bits=64)
    bits = random_bits(3, 2, 64)
    for index in (0, 1):
        inputs = [bits[:, 0], bits[:, 1]] if name == "dtc-sp" else [bits[:, index]]
        check(coopdsm.two_user_encoder(scheme, index=index), inputs,
              [coopdsm.Transmitter(scheme, index).encode(bits.reshape(3, -1))], cut)
    soft = [noise(3, scheme.soft_values(user), seed=user) for user in (0, 1)]
    decoded = coopdsm.Decoder(scheme, batch=1).decode(*soft).bits
    check(coopdsm.two_user_decoder(scheme), soft, [decoded[:, :64], decoded[:, 64:]], cut)


@each_cut
def test_the_exchange_and_zero_forcing(cut):
    scheme, bits = coopdsm.Scheme("dtc-sp", info_bits=64), random_bits(2, 64)
    symbols = coopdsm.Exchange(scheme).send(bits)
    check(coopdsm.exchange_mapper(scheme), [bits], [symbols], cut)
    heard = coopdsm.Channel(2, 2, fading="symbol").apply(symbols.swapaxes(0, 1), np.inf)
    apart = through(coopdsm.zero_forcer(2), slot_inputs(heard), [COMPLEX] * 4, cut)
    for user in (0, 1):
        check(coopdsm.exchange_detector(scheme), apart[2 * user:2 * user + 2], [bits[user]], cut)


@each_cut
@pytest.mark.parametrize("nt, symbols", [(1, 1), (2, 112), (4, 300)])
def test_pilots_give_the_symbols_back_with_the_true_channel(nt, symbols, cut):
    sent = noise(2, nt, symbols).astype(COMPLEX)
    piloted = through(coopdsm.pilot_inserter(symbols, nt=nt), sent.swapaxes(0, 1), [COMPLEX] * nt,
                      cut)
    piloted = np.reshape(piloted, (nt, 2, coopdsm.piloted_symbols(symbols))).swapaxes(0, 1)
    heard = coopdsm.Channel(nt, 2, fading="frame").apply(piloted, np.inf)
    outputs = through(coopdsm.channel_estimator(symbols, nt=nt, nr=2), slot_inputs(heard, False),
                      [COMPLEX] * 3, cut)
    bare = coopdsm.Observation(heard.channel[:, 0] @ sent, heard.channel)
    for output, expected in zip(outputs, slot_inputs(bare)):
        assert_allclose(output, expected.ravel(), atol=1e-3)


def hop(graph, scheme, encoder, sender, path, snr):
    """From an encoder to the channel behind it."""
    interleaver = graph.join(encoder, coopdsm.channel_interleaver(scheme, sender=sender))
    mapper = graph.join(interleaver, coopdsm.dsm_mapper(scheme.coded_bits(sender)))
    return graph.join(mapper, coopdsm.link_channel(scheme, path, snr_db=snr, frame="codeword"), 4)


def soft_values(graph, scheme, channel, sender):
    detector = graph.join(channel, coopdsm.dsm_detector(scheme.coded_bits(sender)), 4)
    return graph.join(detector, coopdsm.channel_deinterleaver(scheme, sender=sender))


def relay_link(graph, scheme, bits, snr, relay_snr):
    """The channels of a link from parts that end at the destination."""
    encoder = coopdsm.turbo_encoder(scheme)
    graph.feed(bits, encoder)
    overheard = soft_values(graph, scheme, hop(graph, scheme, encoder, 0, "to-relay", relay_snr), 0)
    parity = graph.join(graph.join(overheard, coopdsm.turbo_decoder(scheme)),
                        coopdsm.relay_parity_encoder(scheme))
    return (hop(graph, scheme, encoder, 0, "direct", snr),
            hop(graph, scheme, parity, 1, "from-relay", 15))


def test_a_link_from_parts_carries_the_longest_frames_with_default_buffers():
    scheme = coopdsm.Scheme(info_bits=65536, interleaver="random")
    graph, bits = Graph(), random_bits(2, 65536)
    decoder, counter = coopdsm.joint_decoder(scheme), coopdsm.error_counter(65536)
    for sender, channel in enumerate(relay_link(graph, scheme, bits, 6, 15)):
        graph.join(soft_values(graph, scheme, channel, sender), decoder, 1, sender)
    graph.feed(bits, counter)
    graph.join(decoder, counter, 1, 1)
    graph.run()
    assert counter.counters() == {"bits": bits.size, "bit_errors": 0, "frames": 2,
                                  "frame_errors": 0}


def test_a_relay_from_parts_tells_the_receiver_when_it_errs():
    scheme = coopdsm.Scheme("drmc", modem="dsm", constellation="bpsk", receiver="best")
    graph, bits = Graph(), random_bits(200, 11)
    encoder, decoder = coopdsm.reed_muller_encoder(scheme), coopdsm.reed_muller_decoder(scheme)
    parity, receiver = coopdsm.relay_parity_encoder(scheme), coopdsm.iterative_receiver(scheme)
    graph.feed(bits, encoder)
    graph.feed(noise(200, scheme.soft_values(0)) / 20, decoder)
    graph.join(hop(graph, scheme, encoder, 0, "direct", 15), receiver, 4)
    graph.join(hop(graph, scheme, graph.join(decoder, parity), 1, "from-relay", 25), receiver, 4, 4)
    received = graph.tap(receiver)
    graph.run()
    assert_array_equal(received(), bits.ravel())


@pytest.mark.parametrize("name, arguments, keywords, words", [
    ("turbo_encoder", ["rmc"], {}, "scheme: rmc has no turbo code; take tc, gdmtc, dtc"),
    ("joint_decoder", ["tc"], {}, "scheme: this one has no relay"),
    ("relay_parity_encoder", ["gdmtc"], dict(index=2), "index"),
    ("two_user_encoder", ["tc"], dict(index=0), "scheme"),
    ("exchange_mapper", ["rsc-sp"], {}, "exchange"),
    ("channel_interleaver", ["tc"], dict(sender=1), "sender"),
    ("link_channel", ["gdmtc"], dict(snr_db=0, fading="symbol"), "fading: dsm"),
    ("link_channel", ["tc"], dict(snr_db=0, path="to-relay"), "path"),
    ("interleaver", [0], {}, "length"),
    ("interleaver", [3], dict(kind=[0, 1, 1]), "interleaver|kind"),
    ("interleaver", [3], dict(item_size=2), "item_size"),
    ("dsm_mapper", [-1], {}, "frame_bits"),
    ("dsm_mapper", [2**40], {}, "frame.bits"),
    ("dsm_mapper", [8], dict(nt=9), "nt"),
    ("sm_detector", [8], dict(nt=3), "nt"),
    ("sm_detector", [8], dict(noise=float("nan")), "noise"),
    ("dsm_detector", [8], dict(output="soft"), "output.*llrs, bits, metrics"),
    ("mimo_channel", [2, 0], dict(frame_symbols=1, snr_db=0), "nr"),
    ("mimo_channel", [2, 2], dict(frame_symbols=0, snr_db=0), "frame_symbols"),
    ("mimo_channel", [2, 2], dict(frame_symbols=1, snr_db=float("nan")), "snr_db"),
    ("pilot_inserter", [8], dict(nt=3), "nt"),
    ("channel_estimator", [0], {}, "frame.symbols"),
    ("error_counter", [0], {}, "frame_bits"),
    ("zero_forcer", [1], {}, "nr")])
def test_refusals_name_the_argument(name, arguments, keywords, words):
    arguments = [coopdsm.Scheme(value) if isinstance(value, str) else value for value in arguments]
    with pytest.raises(ValueError, match=words):
        getattr(coopdsm, name)(*arguments, **keywords)
