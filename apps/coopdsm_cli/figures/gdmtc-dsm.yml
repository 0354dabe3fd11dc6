# SPDX-License-Identifier: GPL-3.0-or-later
# J. Zeng, S. Liu, H. Wang, "Generalized Distributed Multiple Turbo Coded Cooperative Differential
# Spatial Modulation", 2023. Its SNR is taken as Es/N0. Where it states a gain without an error
# rate, the gain is read at 1e-3. Its lengths of 1024 and 2048 count coded bits, at a rate of 1/3.
6:
  title: TC-DSM and TC-SM, 1024 coded bits
  snr: -7:14:1
  settings: {scheme: tc, nt: 4, constellation: bpsk, info-bits: 340}
  vary: &modems {modem: [dsm, sm], nr: [4, 3], interleaver: [cmi, random]}
  claims:
    - {gain: 1, of: dsm 4 cmi, over: sm 4 cmi, at: 1e-3}
    - {gain: 0.8, of: dsm 3 cmi, over: sm 3 cmi, at: 1e-3}
    - {gain: 0.3, of: dsm 4 cmi, over: dsm 4 random, at: 1e-3}
    - {gain: over 0, of: dsm 4 cmi, over: dsm 3 cmi, at: 1e-3}
    - {ber: 8e-6, of: dsm 4 random, at: 10, effort: 10}
7:
  title: TC-DSM and TC-SM, 2048 coded bits
  snr: -7:14:1
  settings: {scheme: tc, nt: 4, constellation: bpsk, info-bits: 680}
  vary: *modems
  claims:
    - {gain: 0.3, of: dsm 4 cmi, over: dsm 4 random, at: 1e-3}
8:
  title: GDMTC-DSM and GDMTC-SM, 1024 coded bits
  snr: -7:14:1
  settings: {scheme: gdmtc, nt: 4, constellation: bpsk, info-bits: 340}
  vary: *modems
  claims:
    - {gain: 1, of: dsm 4 cmi, over: sm 4 cmi, at: 1e-3}
    - {gain: 2, of: dsm 3 cmi, over: sm 3 cmi, at: 1e-3}
    - {gain: over 0, of: dsm 4 cmi, over: dsm 4 random, at: 1e-3}
    - {ber: 2.3e-4, of: dsm 4 random, at: 8, effort: 5}
9:
  title: GDMTC-DSM and GDMTC-SM, 2048 coded bits
  snr: -7:14:1
  settings: {scheme: gdmtc, nt: 4, constellation: bpsk, info-bits: 680}
  vary: *modems
  claims:
    - {ber: 1.3e-4, of: dsm 4 random, at: 8, effort: 5}
10:
  title: TC-DSM with three antennas, 1024 coded bits
  snr: -3:30:1.5
  settings: {scheme: tc, modem: dsm, nt: 3, info-bits: 340}
  vary: &constellations {constellation: [bpsk, qpsk, 16qam], nr: [3, 2], interleaver: [cmi, random]}
  claims:
    - {gain: 0.6, of: bpsk 3 cmi, over: bpsk 3 random, at: 1e-4}
    - {gain: 1, of: bpsk 3 cmi, over: bpsk 3 random, at: 1e-5, effort: 10}
    - {gain: 5, of: bpsk 3 cmi, over: bpsk 2 cmi, at: 1e-2}
    - {ber: 1e-5, of: bpsk 3 cmi, at: 9}
    - {ber: 1e-3, of: qpsk 3 cmi, at: 12}
11:
  title: TC-DSM with three antennas, 2048 coded bits
  snr: -3:9:1.5,10,12:30:1.5
  settings: {scheme: tc, modem: dsm, nt: 3, info-bits: 680}
  vary: *constellations
  claims:
    - {gain: 5, of: bpsk 3 cmi, over: bpsk 2 cmi, at: 1e-4, effort: 5}
    - {ber: 5e-5, of: bpsk 3 cmi, at: 9, effort: 10}
    - {ber: 2.2e-5, of: bpsk 3 cmi, at: 9, effort: 10}
    - {ber: 1e-3, of: qpsk 3 cmi, at: 9}
    - {ber: 1e-5, of: 16qam 3 cmi, at: 10}
12:
  title: GDMTC-DSM with three antennas, 1024 coded bits
  snr: -3:30:1.5
  settings: {scheme: gdmtc, modem: dsm, nt: 3, info-bits: 340}
  vary: *constellations
  claims:
    - {gain: 0.6, of: bpsk 3 cmi, over: bpsk 3 random, at: 1e-4, effort: 15}
    - {gain: over 0, of: 16qam 3 cmi, over: bpsk 3 cmi, at: 1e-3}
    - {ber: 3e-3, of: bpsk 3 cmi, at: 9}
    - {ber: 1e-3, of: qpsk 3 cmi, at: 6}
    - {ber: 1e-4, of: 16qam 3 cmi, at: 15, effort: 3}
13:
  title: GDMTC-DSM with three antennas, 2048 coded bits
  snr: -3:30:1.5
  settings: {scheme: gdmtc, modem: dsm, nt: 3, info-bits: 680}
  vary: *constellations
  claims:
    - {gain: 0.6, of: bpsk 3 cmi, over: bpsk 3 random, at: 1e-3}
    - {ber: 6e-3, of: bpsk 3 cmi, at: 6}
    - {ber: 6e-3, of: qpsk 3 cmi, at: 9}
    - {ber: 7e-4, of: 16qam 3 cmi, at: 15}
14:
  title: GDMTC-DSM and our reconstruction of MLPCC-SM, four antennas
  snr: -4:20:1
  settings: {nt: 4, nr: 4, info-bits: 340}
  vary: {scheme: [gdmtc, mlpcc], constellation: [qpsk, 16qam]}
  claims:
    - {gain: over 0, of: gdmtc qpsk, over: mlpcc qpsk, at: 1e-3}
    - {gain: over 0, of: gdmtc 16qam, over: mlpcc 16qam, at: 1e-3}
    - {ber: 2.7e-4, of: gdmtc qpsk, at: 8}
    - {ber: 1e-4, of: gdmtc 16qam, at: 14, effort: 3}
cooperation:
  title: GDMTC and TC, two lengths
  snr: -2:8:1
  settings: {modem: dsm, nt: 4, nr: 4, constellation: bpsk}
  vary: {scheme: [tc, gdmtc], info-bits: [340, 680]}
  claims:
    - {gain: over 0, of: gdmtc 340, over: tc 340, at: 1e-2}
    - {gain: over 0, of: gdmtc 340, over: tc 340, at: 1e-4, effort: 5}
    - {gain: over 0, of: tc 680, over: tc 340, at: 1e-3}
    - {gain: over 0, of: gdmtc 680, over: gdmtc 340, at: 1e-3}
cmi-fading:
  title: interleavers on slow fading
  snr: -2:10:1
  effort: 10
  settings: {modem: dsm, nt: 4, nr: 4, constellation: bpsk, info-bits: 340, receiver: fast}
  vary: {scheme: [tc, gdmtc], interleaver: [cmi, random]}
  claims:
    - {gain: 0.3, of: tc cmi, over: tc random, at: 1e-4}
    - {gain: 0.6, of: gdmtc cmi, over: gdmtc random, at: 1e-4}
cmi-floor:
  title: interleavers of TC, BPSK on AWGN
  ebn0: 0:3:0.25
  effort: 100
  settings: {scheme: tc, modem: single, nr: 1, constellation: bpsk, fading: awgn, receiver: fast}
  vary: {interleaver: [cmi, s-random, random]}
  claims:
    - {gain: over 0, of: cmi, over: random, at: 1e-3}
    - {gain: over 0, of: cmi, over: random, at: 1e-6}
    - {gain: over 0, of: cmi, over: s-random, at: 1e-6}
