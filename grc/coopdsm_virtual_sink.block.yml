# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_virtual_sink
label: Virtual Radio Sink
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: air
  label: Air
  dtype: raw
  default: air
  hide: ${ coopdsm._grc.field(coopdsm.virtual_sink, 'air', locals(), 'part') }
- id: node
  label: Node
  dtype: enum
  default: source
  options: [source, relay1, relay2, relay3, user0, user1, destination]
  option_labels: [Source, Relay 1, Relay 2, Relay 3, User 0, User 1, Destination (ARQ)]

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ air.scheme.nt }
- id: command
  domain: message
  optional: true

outputs:
- id: async_msgs
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.virtual_sink, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.virtual_sink(air=${air}, node='${node}')

documentation: >-
  Stands in for a node's USRP Sink with the TSB tag name packet_len, and sends into a Virtual Air.


  It drops samples outside a burst, and bursts that are late or have no tx_time. It cuts I and Q off
  at 1. The port 'async_msgs' gives burst_ack, time_error and underflow. The port 'command' takes
  freq.

file_format: 1
