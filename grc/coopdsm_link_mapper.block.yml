# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_mapper
label: Mapper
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
- id: frame_bits
  label: Frame Bits
  dtype: raw
  default: None
  hide: ${ 'part' if frame_bits is None else 'none' }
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

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_mapper, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_mapper(scheme=${scheme}, sender=${sender}, frame_bits=${frame_bits},
    length_tag=${length_tag})

documentation: >-
  Maps unpacked bits to symbols, with the modem, antennas and constellation of the scheme. One
  wire carries all antennas of a link, and H if the modem needs it, so the ports stay the same
  whatever the Scheme block says.


  Sender: 0 is the source, and 1 to 3 are the relays. For a relay that the scheme lacks, the block
  is idle.


  Frame Bits: None is the sender's part of a codeword. Give a number for a code of your own, such
  as one of gr-fec's.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
