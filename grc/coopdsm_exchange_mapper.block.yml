# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_exchange_mapper
label: Exchange Mapper
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.exchange_mapper, 'scheme', locals(), 'part') }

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
    coopdsm.exchange_mapper(scheme=${scheme})

documentation: >-
  Maps a user's bits to the uncoded Gray QPSK in which it tells them to the other user.


  Scheme: dtc-sp.

file_format: 1
