# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_user
label: User (separate antennas)
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: index
  label: User
  dtype: int
  default: '0'
  options: [0, 1]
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
- label: partner
  domain: stream
  dtype: complex
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).exchange_symbols > 0) }
- label: H
  domain: stream
  dtype: complex
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).exchange_symbols > 0) }
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }

outputs:
- label: out
  domain: stream
  dtype: complex
- label: partner
  domain: stream
  dtype: complex
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).exchange_symbols > 0) }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.user, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.user(scheme=${scheme}, index=${index}, data='${data}', idle_time=${idle_time})

documentation: >-
  One of two users that send at once. Connect 'out' of both to one Link Channel, and that to a Base
  Station.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  In dtc-sp the users first tell each other their data: connect each 'partner' output to the other
  user's 'partner' and H inputs, through a Link Channel with the path Between users.


  The users send in step, so a frame leaves once both have data for it or one has finished.


  A PDU holds up to 4 MiB of bytes. Up to 32 MiB of them wait for the link. Other messages, and PDUs
  past those limits, are logged and counted.


  Idle Time: if no byte has come for so many seconds, those that wait leave in a short packet. 0.02
  suits a chat or a sensor. With 0 they wait until they fill a packet.

file_format: 1
