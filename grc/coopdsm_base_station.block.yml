# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_base_station
label: Base Station
category: '[CoopDSM]/Nodes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.base_station, 'scheme', locals(), 'part') }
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
  hide: ${ coopdsm._grc.field(coopdsm.base_station, 'rate_window', locals(), 'none' if rate_window else 'part') }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ scheme.nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ scheme.nr * 2 }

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
    coopdsm.base_station(scheme=${scheme}, data='${data}', rate_window=${rate_window})

documentation: >-
  Separates and decodes the two users of rsc-sp or dtc-sp. Each user's packet has its own CRC, and
  only bytes whose CRC holds come out.


  Rate Window: if not 0, an output for each user gives, once a frame, the share of that many
  frames that was lost.


  The port 'report' gives a dict for each user and frame.

file_format: 1
