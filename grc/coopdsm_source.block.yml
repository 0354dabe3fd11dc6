# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_source
label: Source (separate antennas)
category: '[CoopDSM]/Separate antennas'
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
- id: idle_time
  label: Idle Time (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if idle_time else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
# A hidden stream port keeps its number in GRC, unless it turns into a message port.
inputs:
- label: in
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.source, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.source(scheme=${scheme}, data='${data}', idle_time=${idle_time})

documentation: >-
  Cuts bytes into packets with a header and a CRC-32, encodes them, and gives one stream of symbols
  for each transmit antenna.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  A PDU holds up to 4 MiB of bytes. Up to 32 MiB of them wait for the link. Other messages, and PDUs
  past those limits, are logged and counted.


  Idle Time: if no byte has come for so many seconds, those that wait leave in a short packet. 0.02
  suits a chat or a sensor. With 0 they wait until they fill a packet.

file_format: 1
