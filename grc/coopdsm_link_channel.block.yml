# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_channel
label: Link Channel
category: '[CoopDSM]/Channels'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'scheme', locals(), 'part') }
- id: path
  label: Path
  dtype: enum
  default: direct
  options: [direct, to-relay, from-relay, exchange]
  option_labels: [Direct, To relay, From relay, Between users]
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'path', locals()) }
- id: index
  label: Relay or User
  dtype: int
  default: '1'
  options: [0, 1, 2, 3]
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'index', locals(), 'all' if path == 'direct' else 'part') }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'snr_db', locals()) }
- id: frame
  label: Frame
  dtype: enum
  default: packet
  options: [packet, codeword]
  option_labels: [Packet (nodes), Codeword (parts)]
  hide: part
- id: fading
  label: Fading
  dtype: enum
  default: default
  options: [default, frame, symbol, awgn]
  option_labels: [The scheme's, Per frame, Per symbol, None (AWGN)]
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'fading', locals(), 'part' if fading == 'default' else 'none') }
- id: rice_k
  label: Rice K (dB)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'rice_k', locals(), 'part' if rice_k is None else 'none') }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'doppler', locals(), 'part' if doppler is None else 'none') }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.link_channel, 'seed', locals(), 'part' if seed is None else 'none') }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ 1 if path == 'exchange' else scheme.nt * scheme.users }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ 1 if path == 'exchange' else scheme.nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ 1 if path == 'exchange' else scheme.nr * scheme.nt * scheme.users }
  optional: true
  hide: ${ not scheme.is_coherent }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_channel, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_channel(scheme=${scheme}, path='${path}', index=${index}, snr_db=${snr_db},
    frame='${frame}', fading=${None if fading == 'default' else repr(str(fading))},
    rice_k=${rice_k}, doppler=${doppler}, seed=${seed})
  callbacks:
  - set_snr_db(${snr_db})

documentation: >-
  A MIMO Channel that takes its antennas, frame length and fading from a scheme. The paths of one
  scheme are independent of each other, also with equal seeds.


  Path: Direct leads from the source to the destination, or from both users to the base station.


  Relay or User: the relay at one end of the path, or the user that sends.


  Frame: Packet between nodes, Codeword between parts.


  SNR: Es/N0 per receive antenna. It can change while the flowgraph runs, and float('inf') adds no
  noise.


  Rice K: None is Rayleigh. Doppler: the frequency over the symbol rate, with Per frame fading.


  The output H gives the matrix of every symbol, row by row, for coherent detectors.

file_format: 1
