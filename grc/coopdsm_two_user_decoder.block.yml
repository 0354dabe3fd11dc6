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
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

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
    coopdsm.two_user_decoder(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Decodes the LLRs of users 0 and 1, after their Channel Deinterleavers, into the bits of each. It
  does not iterate with the detector, which anti-Gray labels need: the Iterative Receiver does.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
