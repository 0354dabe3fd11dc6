# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_encoder
label: Encoder
category: '[CoopDSM]/Parts'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: sender
  label: Sender
  dtype: int
  default: '0'
  options: [0, 1, 2, 3]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }
- id: _note
  label: Idle
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [the scheme lacks this relay]
  hide: ${ coopdsm._grc.if_lacking(scheme, sender) }

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_encoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_encoder(scheme=${scheme}, sender=${sender}, length_tag=${length_tag})

documentation: >-
  Turns each codeword's information bits into the bits that a sender maps: it applies the scheme's
  code, and then its channel interleaver. Bits are unpacked, one a byte.


  Sender: 0 is the source, and 1 to 3 are the relays. For a relay that the scheme lacks, the block
  is idle.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
