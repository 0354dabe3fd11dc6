# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_mimo_channel
label: MIMO Channel
category: '[CoopDSM]/Channels'
flags: [python]

parameters:
- id: nt
  label: Transmit Antennas
  dtype: int
  default: scheme.nt * scheme.users
- id: nr
  label: Receive Antennas
  dtype: int
  default: scheme.nr
  options: [1, 2, 3, 4, 5, 6, 7, 8]
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
- id: fading
  label: Fading
  dtype: enum
  default: frame
  options: [frame, symbol, awgn]
  option_labels: [Per frame, Per symbol, None (AWGN)]
- id: frame_symbols
  label: Frame Symbols
  dtype: raw
  default: None
  hide: ${ 'part' if frame_symbols is None else 'none' }
- id: rice_k
  label: Rice K (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if rice_k is None else 'none' }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ 'part' if doppler is None else 'none' }
- id: correlation
  label: Correlation
  dtype: raw
  default: None
  hide: ${ 'part' if correlation is None else 'none' }
- id: rx_correlation
  label: Receive Correlation
  dtype: raw
  default: None
  hide: ${ 'part' if rx_correlation is None else 'none' }
- id: channel_file
  label: Channel File
  dtype: file_open
  hide: ${ 'none' if channel_file else 'part' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ 'part' if seed is None else 'none' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nt or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nt }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nr or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ (nr or 1) * (nt or 1) }
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.mimo_channel, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.mimo_channel(nt=${nt}, nr=${nr}, snr_db=${snr_db}, fading='${fading}',
    frame_symbols=${frame_symbols}, rice_k=${rice_k}, doppler=${doppler}, seed=${seed},
    correlation=${correlation}, rx_correlation=${rx_correlation},
    channel_file=${channel_file} or None)
  callbacks:
  - set_snr_db(${snr_db})
  - set_rice_k(${rice_k})
  - set_doppler(${doppler})
  - set_correlation(${correlation})
  - set_rx_correlation(${rx_correlation})

documentation: >-
  A flat-fading channel, y = H x + n, with true Gaussian noise and no delay. For two users that send
  at once, give each one input.


  Frame Symbols: how long H holds. None is the frame of the mapper, node or Pilot Inserter before
  the channel.


  SNR: Es/N0 per receive antenna. It can change while the flowgraph runs, and float('inf') adds no
  noise.


  Rice K: the power of the line of sight over that of the scattered paths, in dB. None gives
  Rayleigh fading. It can change while the flowgraph runs.


  Doppler: the Doppler frequency over the symbol rate, for Per frame fading. It can change while the
  flowgraph runs.


  The output H gives the matrix of every symbol, row by row, for coherent detectors.


  Seed: equal seeds give equal channels. With None, every block draws a new one for every run.


  Correlation: that of neighbouring antennas, from 0 to 1, at both ends. It can change while the
  flowgraph runs.


  Receive Correlation: that of the receiving end, if it differs. It can change too.


  Channel File: a .npy file of measured matrices H[...][rx][tx], of which each frame draws one.

file_format: 1
