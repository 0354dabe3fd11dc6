# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_destination_node
label: Destination
category: '[CoopDSM]/Nodes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: data
  label: Data
  dtype: enum
  default: stream
  options: [stream, pdu]
  option_labels: [Byte stream, PDUs]
  hide: ${ 'part' if data == 'stream' else 'none' }
- id: relays
  label: Relays
  dtype: int
  default: '1'
  options: [0, 1, 2, 3]
- id: rate_window
  label: Rate Window
  dtype: int
  default: '0'
  hide: ${ 'none' if rate_window else 'part' }
- id: fill
  label: Fill Gaps With
  dtype: raw
  default: None
  hide: ${ 'part' if fill is None else 'none' }
- id: wiring
  label: Wiring
  dtype: enum
  default: link
  options: [link]
  hide: all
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

# A hidden stream port keeps its number in GRC, unless it turns into a message port.
outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ data != 'stream' }
- label: FER
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- label: FER alone
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- id: pdus
  domain: message
  optional: true
  hide: ${ data != 'pdu' }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.destination, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.destination(scheme=${scheme}, data='${data}', relays=${relays},
    rate_window=${rate_window}, fill=${fill}, wiring='link')

documentation: >-
  Decodes the source's frame alone, and jointly with the relays' frames if that fails. Only bytes
  whose CRC holds come out. One wire carries all antennas of a link, and H if the modem needs it, so
  the ports stay the same whatever the Scheme block says.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  Relays: how many are connected. An input for a relay that the scheme lacks is passed over.


  Rate Window: if not 0, two outputs give, once a frame, the fraction of that many frames that was
  lost, and the fraction that would have been lost without the relays.


  Fill Gaps With: a byte from 0 to 255. A lost frame then leaves one packet's worth of it in the
  stream, so that a picture or a sound stays aligned. With None it leaves nothing.


  The port 'report' gives a dict for each frame, for a Frame View, a Slot View or a Message Debug.

file_format: 1
