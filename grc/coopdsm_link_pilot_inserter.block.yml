# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_pilot_inserter
label: Pilot Inserter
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
- id: frame
  label: Frame
  dtype: enum
  default: packet
  options: [packet, codeword]
  option_labels: [Packet (nodes), Codeword (parts)]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_pilot_inserter, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_pilot_inserter(scheme=${scheme}, sender=${sender}, frame='${frame}',
    length_tag=${length_tag})

documentation: >-
  Puts 16 pilots before each run of 112 symbols and after the last, for a Channel Estimator. With
  DSM, which needs no H, it changes nothing. One wire carries all antennas of a link, and H if the
  modem needs it, so the ports stay the same whatever the Scheme block says.


  Sender: 0 is the source and 1 to 3 are the relays, or 0 and 1 are the users.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
