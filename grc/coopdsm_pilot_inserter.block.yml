# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_pilot_inserter
label: Pilot Inserter
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_symbols
  label: Frame Symbols
  dtype: int
  default: coopdsm.packet_symbols(scheme, 0)
  hide: ${ coopdsm._grc.field(coopdsm.pilot_inserter, 'frame_symbols', locals()) }
- id: nt
  label: Transmit Antennas
  dtype: int
  default: '4'
  options: [1, 2, 4, 8, 16]
  hide: ${ coopdsm._grc.field(coopdsm.pilot_inserter, 'nt', locals()) }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nt }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.pilot_inserter, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.pilot_inserter(frame_symbols=${frame_symbols}, nt=${nt})

documentation: >-
  Puts 16 pilots before each run of 112 symbols and after the last, for a Channel Estimator. The
  antennas take the pilots in turn. For two users that send at once, give each one input.


  Frame Symbols: a frame without pilots. scheme.symbols(0) is a codeword of the source, and
  coopdsm.packet_symbols(scheme, 0) a frame of the Source block. Give the MIMO Channel behind this
  block coopdsm.piloted_symbols(FRAME_SYMBOLS).

file_format: 1
