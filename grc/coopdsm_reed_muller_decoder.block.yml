# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_reed_muller_decoder
label: Reed-Muller Decoder
category: '[CoopDSM]/Codes'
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
- label: LLRs
  domain: stream
  dtype: float

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.reed_muller_decoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.reed_muller_decoder(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Decodes the source's LLRs (positive means 1), in the encoder's order. For a scheme with a relay
  this is the relay's decoder, and the Joint Decoder is the destination's.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
