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
  hide: ${ coopdsm._grc.field(coopdsm.turbo_encoder, 'scheme', locals(), 'part') }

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
    coopdsm.turbo_encoder(scheme=${scheme})

documentation: >-
  Turns each codeword's information bits into the coded bits that the source sends, with tails and
  after puncturing. Bits are unpacked, one a byte.


  Scheme: tc, gdmtc or dtc.

file_format: 1
