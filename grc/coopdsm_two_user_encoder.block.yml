# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_two_user_encoder
label: Two-User RSC Encoder
category: '[CoopDSM]/Codes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: index
  label: User
  dtype: int
  default: '0'
  options: [0, 1]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: byte
  multiplicity: ${ 2 if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).exchange_symbols > 0 else 1 }

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.two_user_encoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.two_user_encoder(scheme=${scheme}, index=${index}, length_tag=${length_tag})

documentation: >-
  A user's recursive convolutional encoder. In rsc-sp it takes the user's own bits. In dtc-sp it
  takes user 0's bits and then user 1's: its own, and the other's from an Exchange Detector.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
