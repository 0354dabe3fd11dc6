# SPDX-License-Identifier: GPL-3.0-or-later
# S. Mughal, R. Umar, F. Yang, H. Xu, R. Iqbal, "Distributed Reed-Muller coded-cooperative spatial
# modulation", 2021. Its "SNR per bit" is taken as Eb/N0. The CP curves use the paper's selection.
5:
  title: DRMC with BPSK on AWGN
  ebn0: 0:9:1
  effort: 3
  settings: {scheme: drmc, modem: single, nr: 1, constellation: bpsk, fading: awgn}
  curves:
    KP: {rm-construction: kp}
    CP: &cp {rm-construction: cp, rm-selection: "6,7,8,10,11"}
  claims:
    - {gain: 1, of: KP, over: CP, at: 7e-7, effort: 4}
6:
  title: DRMC-SM, constructions and selections
  ebn0: -4:12:1
  effort: 3
  settings: {scheme: drmc}
  curves:
    KP: {rm-construction: kp}
    CP: *cp
    random: &random {rm-selection: random, label: "KP, random selection"}
    worst: &worst {rm-selection: "1,2,3,5,8", label: "KP, worst selection"}
  claims:
    - {gain: over 0, of: KP, over: CP, at: 3.5e-5}
    - {ber: 9e-7, of: KP, at: 10}
    - {ber: 2e-6, of: CP, at: 10}
    - {gain: 2.2, of: KP, over: random, at: 3.5e-5}
    - {gain: 2.2, of: KP, over: worst, at: 3.5e-5}
7:
  title: DRMC-SM, RMC-SM and DTC-SM
  ebn0: -4:12:1
  effort: 3
  curves:
    DRMC: {scheme: drmc}
    DRMC +2 dB: {scheme: drmc, rd-gain: 2, label: "DRMC, R-D gain 2 dB"}
    RMC: {scheme: rmc}
    DTC: {scheme: dtc}
  claims:
    - {gain: 1.2, of: DRMC, over: RMC, at: 4.5e-6}
    - {gain: 2.5, of: DRMC +2 dB, over: RMC, at: 4.5e-6}
    - {gain: 2.2, of: DRMC, over: DTC, at: 2.5e-6}
8:
  title: DRMC-SM, soft and hard decoding
  ebn0: -4:14:1
  effort: 3
  settings: {scheme: drmc}
  curves:
    soft: {label: soft ML}
    hard: {algorithm: hard, label: majority logic}
  claims:
    - {gain: 4.3, of: soft, over: hard, at: 4.5e-4}
9:
  title: DRMC-SM with a noisy source-relay link, R-D gain 2 dB
  ebn0: -4:10:1
  effort: 3
  settings: {scheme: drmc, rd-gain: 2}
  # sr-snr is Es/N0, which is 1.38 dB above Eb/N0 here.
  curves:
    ideal: {sr-snr: ideal}
    12 dB: {sr-snr: 13.38}
    10 dB: {sr-snr: 11.38}
    6 dB: {sr-snr: 7.38}
    4 dB: {sr-snr: 5.38}
  claims:
    - {ber: 6e-6, of: 10 dB, at: 7}
    - {gain: 1, of: ideal, over: 10 dB, at: 6e-6}
    - {gain: 0, of: ideal, over: 12 dB, at: 6e-6}
    - {gain: over 0, of: ideal, over: 6 dB, at: 1e-3}
10:
  title: DRMC-SM, receive antennas
  ebn0: -6:12:1
  effort: 3
  settings: {scheme: drmc}
  vary: {nr: [3, 4, 5, 6]}
  claims:
    - {gain: 2.3, of: 4, over: 3, at: 8e-5}
    - {gain: 1.5, of: 5, over: 4, at: 1e-5}
    - {gain: 2.5, of: 6, over: 4, at: 1e-5}
11:
  title: DRMC-SM and RMC-SM with eight transmit antennas
  ebn0: -4:12:1
  effort: 3
  settings: {scheme: drmc, nt: 8}
  curves:
    DRMC: {scheme: drmc}
    random: *random
    worst: *worst
    RMC: {scheme: rmc}
  claims:
    - {gain: 3, of: DRMC, over: random, at: 6e-4}
    - {gain: 3, of: DRMC, over: worst, at: 6e-4}
    - {gain: over 0, of: DRMC, over: RMC, at: 8e-5}
    - {ber: 9e-6, of: DRMC, at: 10}
    - {ber: 8e-5, of: RMC, at: 10}
