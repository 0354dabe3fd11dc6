# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_channel_estimator
label: Channel Estimator
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_symbols
  label: Frame Symbols
  dtype: int
  default: coopdsm.packet_symbols(scheme, 0)
  hide: ${ coopdsm._grc.field(coopdsm.channel_estimator, 'frame_symbols', locals()) }
- id: nt
  label: Transmit Antennas
  dtype: int
  default: '4'
  options: [1, 2, 4, 8, 16]
  hide: ${ coopdsm._grc.field(coopdsm.channel_estimator, 'nt', locals()) }
- id: nr
  label: Receive Antennas
  dtype: int
  default: '4'
  options: [1, 2, 3, 4, 5, 6, 7, 8]
  hide: ${ coopdsm._grc.field(coopdsm.channel_estimator, 'nr', locals()) }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ nr * nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.channel_estimator, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.channel_estimator(frame_symbols=${frame_symbols}, nt=${nt}, nr=${nr})

documentation: >-
  Takes the pilots of a Pilot Inserter out again, and gives the symbols with H, as a coherent
  detector or a node takes them. It removes a steady carrier offset, and averages over as many
  pilots as the channel stays still for. It cannot follow fading that changes every symbol.


  Frame Symbols and Transmit Antennas: as in the Pilot Inserter.

file_format: 1
