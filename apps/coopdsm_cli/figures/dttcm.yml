# SPDX-License-Identifier: GPL-3.0-or-later
# S. X. Ng, Y. Li, L. Hanzo, "Distributed Turbo Trellis Coded Modulation for Cooperative
# Communications". Its transmit SNR is Es/N0.
4:
  title: EXIT chart of TTCM
  kind: exit
  snr: 8.5
  settings: {scheme: ttcm}
  curves:
    TTCM: {label: "{} dB"}
    decoded: {snr: 9, trajectories: 1, label: "{} dB"}
    open: {snr: 9.5, label: "{} dB"}
  claims:
    - {threshold: about 9.0 dB, of: TTCM}
5:
  title: DTTCM at 4.5 dB, inner iterations and relay gains
  kind: exit
  snr: 4.5
  settings: {scheme: dttcm, sr-snr: ideal}
  curves:
    1: {inner-iterations: 1, rd-gain: 3.01, label: "1 inner iteration; $G_{{rd}}$ = 2"}
    2: {inner-iterations: 2, rd-gain: 6.02, label: "2 inner iterations; $G_{{rd}}$ = 4"}
    4: {inner-iterations: 4, rd-gain: 9.03, label: "4 inner iterations; $G_{{rd}}$ = 8"}
6:
  title: EXIT chart of DTTCM, relay half-way
  kind: exit
  snr: 5
  settings: {scheme: dttcm}
  curves:
    decoded: {snr: 4.5, trajectories: 1, label: "{} dB"}
    DTTCM: {label: "{} dB"}
  claims:
    - {threshold: by 4.5 dB, of: DTTCM}
7:
  title: DTTCM and TTCM, 10000 symbols a frame
  snr: 3:4:0.5,4.2:5:0.2,5.5,6
  curves:
    TTCM: {scheme: ttcm, snr: "8,8.5,9:10:0.2,10.5,11"}
    DTTCM: {scheme: dttcm}
    perfect: {scheme: dttcm, sr-snr: ideal, rd-gain: 6.0206, label: "DTTCM, perfect relay"}
  claims:
    - {gain: 4.84, of: DTTCM, over: TTCM, at: 1e-4}
    - {gain: about 0, of: perfect, over: DTTCM, at: 1e-4}
    - {ber: 2.5e-5, of: DTTCM, at: 5, effort: 5}
    - {ber: 1e-6, of: TTCM, at: 11, effort: 5}
