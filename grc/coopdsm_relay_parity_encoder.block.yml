# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_relay_parity_encoder
label: Relay Parity Encoder
category: '[CoopDSM]/Codes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: index
  label: Relay
  dtype: int
  default: '1'
  options: [1, 2, 3]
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
- ${ coopdsm._grc.accepts(coopdsm.relay_parity_encoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.relay_parity_encoder(scheme=${scheme}, index=${index}, length_tag=${length_tag})

documentation: >-
  Turns the information bits that a relay decoded into the coded bits that it sends. Relay: which of the scheme's relays this is.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
