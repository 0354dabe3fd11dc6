# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_reed_muller_encoder
label: Reed-Muller Encoder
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
- ${ coopdsm._grc.accepts(coopdsm.reed_muller_encoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.reed_muller_encoder(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Turns each codeword's information bits into the Reed-Muller word that the source sends. Bits are
  unpacked, one a byte.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
