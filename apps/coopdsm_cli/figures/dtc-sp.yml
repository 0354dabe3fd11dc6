# SPDX-License-Identifier: GPL-3.0-or-later
# M. El-Hajjar, O. Alamri, L. Hanzo, "Distributed Turbo Coding in the Presence of Inter-User
# Channel Impairment".
3:
  title: EXIT chart of DTC-SP
  kind: exit
  ebn0: 0:6:0.5
  settings: {scheme: dtc-sp}
  curves:
    DTC-SP: {inner-iterations: 6, label: "$E_b/N_0$ = {} dB"}
    two: {inner-iterations: 2, ebn0: 3, label: "{} dB, 2 turbo iterations in place of 6"}
  claims:
    - {threshold: about 3.0 dB, of: DTC-SP}
4:
  title: EXIT chart of RSC-SP
  kind: exit
  ebn0: 0:6:0.5
  settings: {scheme: rsc-sp}
  curves:
    RSC-SP: {label: "$E_b/N_0$ = {} dB"}
  claims:
    - {threshold: about 4.0 dB, of: RSC-SP}
5:
  title: DTC-SP and RSC-SP, system iterations
  ebn0: 0:2:1,2.5:3:0.5,3.2:4:0.2,4.5:7:0.5,8:30:1
  vary: {scheme: [dtc-sp, rsc-sp], iterations: [1, 2, 3, 5]}
  claims:
    - {gain: 25, of: dtc-sp 5, over: rsc-sp 5, at: 1e-5}
    - {gain: 25, of: dtc-sp 5, over: rsc-sp 1, at: 1e-5}
    - {gain: 0, of: rsc-sp 5, over: rsc-sp 1, at: 1e-5}
6:
  title: DTC-SP with a Gaussian link between the users
  ebn0: 2:5:0.25,6:12:1
  settings: {scheme: dtc-sp, iterations: 4}
  curves:
    perfect: {sr-snr: ideal}
    +10 dB: {sr-fading: awgn, sr-gain: 10}
    +5 dB: {sr-fading: awgn, sr-gain: 5}
  claims:
    - {gain: 0, of: perfect, over: +10 dB, at: 1e-5}
    - {gain: over 0, of: perfect, over: +5 dB, at: 1e-5}
7:
  title: DTC-SP with a Ricean link between the users
  ebn0: 2:5:0.25,6:12:1
  settings: {scheme: dtc-sp, iterations: 4}
  curves:
    perfect: {sr-snr: ideal}
    K 10 dB, +30 dB: {sr-fading: symbol, sr-rice-k: 10, sr-gain: 30}
    K 10 dB, +20 dB: {sr-fading: symbol, sr-rice-k: 10, sr-gain: 20}
    K 10 dB, +10 dB: {sr-fading: symbol, sr-rice-k: 10, sr-gain: 10}
    K 13 dB, +10 dB: {sr-fading: symbol, sr-rice-k: 13, sr-gain: 10}
  claims:
    - {gain: 0, of: perfect, over: "K 10 dB, +30 dB", at: 1e-5}
    - {gain: about 0, of: perfect, over: "K 10 dB, +20 dB", at: 1e-5}
    - {gain: over 0, of: perfect, over: "K 10 dB, +10 dB", at: 1e-5}
    - {gain: about 0, of: perfect, over: "K 13 dB, +10 dB", at: 1e-5}
