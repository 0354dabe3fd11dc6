# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_virtual_source
label: Virtual Radio Source
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: air
  label: Air
  dtype: raw
  default: air
  hide: ${ coopdsm._grc.field(coopdsm.virtual_source, 'air', locals(), 'part') }
- id: node
  label: Node
  dtype: enum
  default: destination
  options: [destination, relay1, relay2, relay3, user0, user1, source]
  option_labels: [Destination, Relay 1, Relay 2, Relay 3, User 0, User 1, Source (ARQ)]

inputs:
- id: command
  domain: message
  optional: true

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ 1 if node.startswith('user') else air.scheme.nr }
- id: async_msgs
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.virtual_source, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.virtual_source(air=${air}, node='${node}')

documentation: >-
  Stands in for a node's USRP Source, and receives from a Virtual Air. While its node sends, it
  hears only that.


  It tags rx_time, rx_rate and rx_freq at the start and after each overflow or retune. It finishes
  after the source or user 0 has. The port 'command' takes freq.

file_format: 1
