# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_base_station
label: Base Station (separate antennas)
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

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr * 2 }

# A hidden stream port keeps its number in GRC, unless it turns into a message port.
outputs:
- label: out0
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: out1
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: FER0
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- label: FER1
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- id: pdus0
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }
- id: pdus1
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.base_station, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.base_station(scheme=${scheme}, data='${data}', rate_window=${rate_window},
    fill=${fill})

documentation: >-
  Separates and decodes two users. Each user's packet has its own CRC, and only bytes whose CRC
  holds come out.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  Rate Window: if not 0, an output for each user gives, once a frame, the fraction of that many
  frames that was lost.


  The port 'report' gives a dict for each user and frame.


  Fill Gaps With: a byte from 0 to 255. A lost frame then leaves one packet's worth of it in the
  stream, so that a picture or a sound stays aligned. With None it leaves nothing.

file_format: 1
