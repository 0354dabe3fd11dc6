# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_receiver
label: Receiver
category: '[CoopDSM]/Parts'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: relays
  label: Relays
  dtype: int
  default: '1'
  options: [0, 1, 2, 3]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }
- id: _note
  label: Note
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [the scheme has another number]
  hide: ${ 'none' if relays and relays != coopdsm._grc.known(scheme).relays else 'all' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: direct
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }
- label: relay
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }
  hide: ${ not relays }
- label: relay2
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }
  hide: ${ (relays or 0) < 2 }
- label: relay3
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }
  hide: ${ (relays or 0) < 3 }

outputs:
- label: out
  domain: stream
  dtype: byte
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_receiver, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_receiver(scheme=${scheme}, relays=${relays}, length_tag=${length_tag})

documentation: >-
  Detectors and Decoder in one block, from symbols to information bits, a codeword at a time and
  without packets. GNU Radio allows no loop between blocks, so only this one can iterate between
  detector and decoder. One wire carries all antennas of a link, and H if the modem needs it, so
  the ports stay the same whatever the Scheme block says.


  Relays: how many are connected.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
