# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_mimo_channel
label: MIMO Channel
category: '[CoopDSM]/Channels'
flags: [python]

parameters:
- id: nt
  label: Transmit Antennas
  dtype: int
  default: '4'
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'nt', locals()) }
- id: nr
  label: Receive Antennas
  dtype: int
  default: '4'
  options: [1, 2, 3, 4, 5, 6, 7, 8]
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'nr', locals()) }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'snr_db', locals()) }
- id: fading
  label: Fading
  dtype: enum
  default: frame
  options: [frame, symbol, awgn]
  option_labels: [Per frame, Per symbol, None (AWGN)]
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'fading', locals()) }
- id: frame_symbols
  label: Frame Symbols
  dtype: int
  default: '1024'
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'frame_symbols', locals()) }
- id: rice_k
  label: Rice K (dB)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'rice_k', locals(), 'part' if rice_k is None else 'none') }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'doppler', locals(), 'part' if doppler is None else 'none') }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.mimo_channel, 'seed', locals(), 'part' if seed is None else 'none') }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nt }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ nr * nt }
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.mimo_channel, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.mimo_channel(nt=${nt}, nr=${nr}, snr_db=${snr_db}, fading='${fading}',
    frame_symbols=${frame_symbols}, rice_k=${rice_k}, doppler=${doppler}, seed=${seed})
  callbacks:
  - set_snr_db(${snr_db})

documentation: >-
  A flat-fading channel, y = H x + n, with true Gaussian noise and no delay. For two users that
  send at once, give each one input.


  Frame Symbols: how long H holds. scheme.symbols(0) is a codeword of the source, and
  coopdsm.packet_symbols(scheme, 0) a frame of the Source block.


  SNR: Es/N0 per receive antenna. It can change while the flowgraph runs, and float('inf') adds no
  noise.


  Rice K: None is Rayleigh. Doppler: the frequency over the symbol rate, with Per frame fading.


  The output H gives the matrix of every symbol, row by row, for coherent detectors.


  Seed: equal seeds give equal channels. With None, every block is independent of the others.

file_format: 1
