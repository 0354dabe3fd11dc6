# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_source_node
label: Source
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
- id: idle_time
  label: Idle Time (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if idle_time else 'part' }
- id: wiring
  label: Wiring
  dtype: enum
  default: link
  options: [link]
  hide: all
- id: _note
  label: Sends as
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [user 0 alone]
  hide: ${ 'none' if coopdsm._grc.known(scheme).users > 1 else 'all' }

# GRC sizes a new block's ports before it runs the block's imports.
# A hidden stream port keeps its number in GRC, unless it turns into a message port.
inputs:
- label: in
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ data != 'stream' }
- id: pdus
  domain: message
  optional: true
  hide: ${ data != 'pdu' }

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.source, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.source(scheme=${scheme}, data='${data}', idle_time=${idle_time}, wiring='link')

documentation: >-
  Cuts bytes into packets with a header and a CRC-32, encodes them, and maps them to symbols. One
  wire carries all antennas of a link, and H if the modem needs it, so the ports stay the same
  whatever the Scheme block says.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  Idle Time: if no byte has come for so many seconds, those that wait leave in a short packet. 0.02
  suits a chat or a sensor. With 0 they wait until they fill a packet.


  A PDU holds up to 4 MiB of bytes. Up to 32 MiB of them wait for the link. Other messages, and PDUs
  past those limits, are logged and counted.

file_format: 1
