# SPDX-License-Identifier: GPL-3.0-or-later
"""A second implementation of docs/air-format.md, in NumPy."""

import zlib

import numpy as np


def draws(seed, count):
    for step in range(1, count + 1):
        z = (seed + step * 0x9e3779b97f4a7c15) % 2**64
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 % 2**64
        z = (z ^ z >> 27) * 0x94d049bb133111eb % 2**64
        yield z ^ z >> 31


def word(fields, check_bits, start):
    value = 0
    for field, bits in fields:
        value = value << bits | field % 2**bits
    return value << check_bits | zlib.crc32(value.to_bytes(8, "little"), start) % 2**check_bits


def coded(value):
    bits = [int(bit) for bit in f"{value:058b}"]
    outputs = [np.convolve(bits, [int(tap) for tap in f"{generator:07b}"]) % 2
               for generator in (0o175, 0o131, 0o135, 0o135, 0o147)]
    return np.ravel(outputs, "F") ^ [draw >> 63 for draw in draws(0, 320)]


def identity_of(scheme, version, link, check):
    bits = scheme.info_bits // scheme.users
    return word([(version, 4), (link, 8), (-(-512 // bits) * bits, 21), (check, 13)], 12, 0)


def control_of(identity, check, fields):
    return word(fields, 16, zlib.crc32(identity.to_bytes(8, "little"), check))


def head(scheme, link, kind, sender, session, sequence):
    identity = identity_of(scheme, 1, link, scheme.fingerprint)
    fields = [(kind, 2), (sender, 2), (63, 6), (session, 12), (sequence, 20)]
    return head_of(scheme, identity, control_of(identity, scheme.fingerprint, fields))


def head_of(scheme, identity, control):
    phasors = {(0, 0): 1, (0, 1): 1j, (1, 1): -1, (1, 0): -1j}
    steps = [1j**(draw >> 62) for draw in draws(0, 352)][320:]
    steps += [phasors[tuple(pair)] for pair in coded(identity).reshape(-1, 2)]
    rows = np.vstack([np.cumprod(np.reshape(steps, (6, 32)), axis=0),
                      2 * coded(control).reshape(10, 32) - 1]).T
    antenna = [port % scheme.nt if scheme.nt <= 4 else port * scheme.nt // 4 for port in range(4)]
    symbols = np.zeros((scheme.nt, 720), complex)
    for port, start in enumerate((0, 48, 100, 156)):
        symbols[antenna[port], start:][:48] = np.exp(2j * np.pi * (np.arange(48) - 23.5)**2 / 128)
    for row in range(32):
        symbols[antenna[(row ^ row // 4) % 4], 208 + 16 * row:][:16] = rows[row]
    return symbols


def payload(scheme, data, key, session, sequence):
    if scheme.is_coherent:
        pilots = np.arange(16) % scheme.nt == np.arange(scheme.nt)[:, None]
        runs = [part for start in range(0, data.shape[1], 112)
                for part in (pilots, data[:, start:start + 112])]
        data = np.hstack([*runs, pilots])
    seed = key << 32 | session << 20 | sequence
    signs = [1 - 2 * (draw >> bit & 1) for draw in draws(seed, data.shape[1] // 64 + 1)
             for bit in range(64)]
    return data * signs[:data.shape[1]]


def shaped(parts, amplitude):
    """The pulse comes from its spectrum here, not from its formula."""
    frequency = np.abs(np.fft.fftfreq(4096, 0.5))
    pulse = np.fft.ifft(np.cos(np.pi / 2 * np.clip((frequency - 0.325) / 0.35, 0, 1))).real
    pulse = np.roll(pulse / np.linalg.norm(pulse), 12)[:25]
    symbols = np.pad(np.hstack(parts), ((0, 0), (16, 16))) * amplitude / (1.125 * 2**0.5)
    return np.array([np.convolve(np.kron(row, [1, 0]), pulse, "same") for row in symbols])


def digest(time, samples):
    """Its symbols, and four projections that a change to any one of them moves by about 1."""
    # The second user may stamp a burst a sample early, and delay it by as much.
    symbols = samples.shape[1] // 2
    pairs = samples[:, time % 2:][:, :2 * symbols].reshape(-1, 2).sum(axis=1)
    weights = np.exp(1j * np.outer([0.1, 0.23], np.arange(pairs.size)**2))
    return [symbols, *np.round((weights @ pairs).view(float), 2)]
