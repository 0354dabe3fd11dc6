# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_zero_forcer
label: Zero Forcer
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: nr
  label: Receive Antennas
  dtype: int
  default: scheme.nr
  options: [2, 3, 4, 5, 6, 7, 8]

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ (nr or 1) * 2 }

outputs:
- label: user0
  domain: stream
  dtype: complex
- label: H0
  domain: stream
  dtype: complex
- label: user1
  domain: stream
  dtype: complex
- label: H1
  domain: stream
  dtype: complex

asserts:
- ${ coopdsm._grc.accepts(coopdsm.zero_forcer, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.zero_forcer(nr=${nr})

documentation: >-
  Separates two users that send at once. Each comes out as one antenna and its gain, with the
  noise variance of the input, ready for a Sphere-Packing Detector.

file_format: 1
