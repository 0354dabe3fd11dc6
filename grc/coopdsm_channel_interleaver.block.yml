# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_channel_interleaver
label: Channel Interleaver
category: '[CoopDSM]/Interleavers'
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

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.channel_interleaver, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.channel_interleaver(scheme=${scheme}, sender=${sender}, length_tag=${length_tag})

documentation: >-
  Puts a sender's coded bits in the order in which the scheme maps them.


  Sender: 0 is the source and 1 to 3 are the relays, or 0 and 1 are the users. Where the scheme
  has no such interleaver, the order stays as it is.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
