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
  hide: ${ coopdsm._grc.field(coopdsm.relay_parity_encoder, 'scheme', locals(), 'part') }
- id: index
  label: Relay
  dtype: int
  default: '1'
  options: [1, 2, 3]
  hide: ${ coopdsm._grc.field(coopdsm.relay_parity_encoder, 'index', locals()) }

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
    coopdsm.relay_parity_encoder(scheme=${scheme}, index=${index})

documentation: >-
  Turns the information bits that a relay decoded into the coded bits that it sends.


  Scheme: gdmtc, dtc, drmc or dttcm. Relay: which of the scheme's relays this is.

file_format: 1
