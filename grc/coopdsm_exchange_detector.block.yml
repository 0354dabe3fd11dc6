# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_exchange_detector
label: Exchange Detector
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.exchange_detector, 'scheme', locals(), 'part') }

inputs:
- label: in
  domain: stream
  dtype: complex
- label: H
  domain: stream
  dtype: complex

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.exchange_detector, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.exchange_detector(scheme=${scheme})

documentation: >-
  Decides the bits that the other user's Exchange Mapper sent. H comes from the channel block.


  Scheme: dtc-sp.

file_format: 1
