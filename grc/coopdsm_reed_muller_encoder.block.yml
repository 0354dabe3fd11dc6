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
  hide: ${ coopdsm._grc.field(coopdsm.reed_muller_encoder, 'scheme', locals(), 'part') }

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
    coopdsm.reed_muller_encoder(scheme=${scheme})

documentation: >-
  Turns each codeword's information bits into the Reed-Muller word that the source sends. Bits are
  unpacked, one a byte.


  Scheme: rmc or drmc.

file_format: 1
