# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_ttcm_decoder
label: TTCM Decoder
category: '[CoopDSM]/Codes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.ttcm_decoder, 'scheme', locals(), 'part') }

inputs:
- label: metrics
  domain: stream
  dtype: float

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.ttcm_decoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.ttcm_decoder(scheme=${scheme})

documentation: >-
  Decodes 8 metrics a symbol, from a Single-Antenna Detector with the output Metrics. For a scheme
  with a relay this is the relay's decoder, and the Joint Decoder is the destination's.


  Scheme: tcm, ttcm or dttcm.

file_format: 1
