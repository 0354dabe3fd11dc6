# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_pilot_inserter
label: Pilot Inserter (separate antennas)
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
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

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
  multiplicity: ${ nt or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.pilot_inserter, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.pilot_inserter(frame_symbols=${frame_symbols}, nt=${nt}, length_tag=${length_tag})

documentation: >-
  Puts 16 pilots before each run of 112 symbols and after the last, for a Channel Estimator. The
  antennas take the pilots in turn. For two users that send at once, give each one input.


  Frame Symbols: a frame without pilots. scheme.symbols(0) is a codeword of the source, and
  coopdsm.packet_symbols(scheme, 0) a frame of the Source block.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
