# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_exchange_mapper
label: Exchange Mapper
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
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ coopdsm._grc.accepts(coopdsm.exchange_mapper, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.exchange_mapper(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Maps a user's bits to the uncoded Gray QPSK in which it tells them to the other user.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
