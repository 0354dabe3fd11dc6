# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_joint_decoder
label: Joint Decoder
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

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: src
  domain: stream
  dtype: float
- label: relay
  domain: stream
  dtype: float
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).relays }

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.joint_decoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.joint_decoder(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  Decodes the soft values of the source and of each relay together, in the encoders' order. They
  are LLRs (positive means 1), or 8 metrics a symbol from a TTCM source. Zeros stand for a sender
  that was not heard.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
