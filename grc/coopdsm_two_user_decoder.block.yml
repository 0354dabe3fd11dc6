# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_two_user_decoder
label: Two-User Decoder
category: '[CoopDSM]/Codes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.two_user_decoder, 'scheme', locals(), 'part') }

inputs:
- label: LLRs
  domain: stream
  dtype: float
  multiplicity: ${ 2 }

outputs:
- label: out
  domain: stream
  dtype: byte
  multiplicity: ${ 2 }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.two_user_decoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.two_user_decoder(scheme=${scheme})

documentation: >-
  Decodes the LLRs of users 0 and 1, after their Channel Deinterleavers, into the bits of each. It
  does not iterate with the detector, which anti-Gray labels need: the Iterative Receiver does.


  Scheme: rsc-sp or dtc-sp.

file_format: 1
