# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_channel
label: Link Channel (separate antennas)
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: path
  label: Path
  dtype: enum
  default: direct
  options: [direct, to-relay, from-relay, exchange]
  option_labels: [Direct, To relay, From relay, Between users]
- id: index
  label: Relay or User
  dtype: int
  default: '1'
  options: [0, 1, 2, 3]
  hide: ${ 'all' if path == 'direct' else 'part' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
- id: frame
  label: Frame
  dtype: enum
  default: sender
  options: [sender, packet, codeword]
  option_labels: [The sender's, Packet (nodes), Codeword (parts)]
  hide: part
- id: fading
  label: Fading
  dtype: enum
  default: default
  options: [default, frame, symbol, awgn]
  option_labels: [The scheme's, Per frame, Per symbol, None (AWGN)]
  hide: ${ 'part' if fading == 'default' else 'none' }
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
- id: relay_position
  label: Relay Position
  dtype: raw
  default: None
  hide: ${ 'all' if 'relay' not in path else 'part' if relay_position is None else 'none' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ 1 if path == 'exchange' else __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt * __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ 1 if path == 'exchange' else __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ 1 if path == 'exchange' else __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  optional: true
  hide: ${ not __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_channel, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_channel(scheme=${scheme}, path='${path}', index=${index}, snr_db=${snr_db},
    frame='${frame}', fading=${None if fading == 'default' else repr(str(fading))},
    rice_k=${rice_k}, doppler=${doppler}, seed=${seed}, relay_position=${relay_position},
    correlation=${correlation}, rx_correlation=${rx_correlation},
    channel_file=${channel_file} or None)
  callbacks:
  - set_snr_db(${snr_db})
  - set_relay_position(${relay_position})
  - set_rice_k(${rice_k})
  - set_doppler(${doppler})
  - set_correlation(${correlation})
  - set_rx_correlation(${rx_correlation})

documentation: >-
  A MIMO Channel that takes its antennas, frame length and fading from a scheme. The paths of one
  scheme are independent of each other, also with equal seeds.


  Path: Direct leads from the source to the destination, or from both users to the base station.


  Relay or User: the relay at one end of the path, or the user that sends.


  Frame: how long H holds. The sender's is a packet after a node, and a codeword after a mapper.


  SNR: Es/N0 per receive antenna. It can change while the flowgraph runs, and float('inf') adds no
  noise.


  Rice K: the power of the line of sight over that of the scattered paths, in dB. None gives
  Rayleigh fading. It can change while the flowgraph runs.


  Doppler: the Doppler frequency over the symbol rate, for Per frame fading. It can change while the
  flowgraph runs.


  The output H gives the matrix of every symbol, row by row, for coherent detectors.


  Relay Position: the relay's place between the source (0) and the destination (1). SNR is then that
  of the direct path, and this path adds its gain. It can change while the flowgraph runs.


  Seed: None is 1, so every run has the same fading and noise, and 'random' draws new ones.


  Correlation: that of neighbouring antennas, from 0 to 1, at both ends. It can change while the
  flowgraph runs.


  Receive Correlation: that of the receiving end, if it differs. It can change too.


  Channel File: a .npy file of measured matrices H[...][rx][tx], of which each frame draws one.

file_format: 1
