# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_channel_estimator
label: Channel Estimator (separate antennas)
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: frame_symbols
  label: Frame Symbols
  dtype: int
  default: coopdsm.packet_symbols(scheme, 0)
- id: nt
  label: Transmit Antennas
  dtype: int
  default: scheme.nt * scheme.users
  options: [1, 2, 4, 8, 16]
- id: nr
  label: Receive Antennas
  dtype: int
  default: scheme.nr
  options: [1, 2, 3, 4, 5, 6, 7, 8]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nr }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nr or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ (nr or 1) * (nt or 1) }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.channel_estimator, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.channel_estimator(frame_symbols=${frame_symbols}, nt=${nt}, nr=${nr},
    length_tag=${length_tag})

documentation: >-
  Takes the pilots of a Pilot Inserter out again, and gives the symbols with H, as a coherent
  detector or a node takes them. It removes a steady carrier offset, and averages over as many
  pilots as the channel stays still for. It cannot follow fading that changes every symbol.


  Frame Symbols and Transmit Antennas: as in the Pilot Inserter.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
