# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_turbo_encoder
label: Turbo Encoder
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
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.turbo_encoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.turbo_encoder(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Turns each codeword's information bits into the coded bits that the source sends, with tails and
  after puncturing. Bits are unpacked, one a byte.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
