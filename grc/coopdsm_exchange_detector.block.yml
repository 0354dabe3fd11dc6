# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_exchange_detector
label: Exchange Detector
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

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
    coopdsm.exchange_detector(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Decides the bits that the other user's Exchange Mapper sent. H comes from the channel block.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
