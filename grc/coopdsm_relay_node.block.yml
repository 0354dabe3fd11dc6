# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_relay_node
label: Relay
category: '[CoopDSM]/Nodes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: index
  label: Relay
  dtype: int
  default: '1'
  options: [1, 2, 3]
- id: enabled
  label: Switched On
  dtype: bool
  default: 'True'
  hide: ${ 'part' if enabled else 'none' }
- id: wiring
  label: Wiring
  dtype: enum
  default: link
  options: [link]
  hide: all
- id: _note
  label: Idle
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [the scheme lacks this relay]
  hide: ${ coopdsm._grc.if_lacking(scheme, index) }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.relay, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.relay(scheme=${scheme}, index=${index}, enabled=${enabled}, wiring='link')
  callbacks:
  - set_enabled(${enabled})

documentation: >-
  Decodes each frame from the source, and sends its own part of the code. One wire carries all
  antennas of a link, and H if the modem needs it, so the ports stay the same whatever the Scheme
  block says.


  Relay: which of the scheme's relays this is. If the scheme has no such relay, the block is idle.


  Switched On can change while the flowgraph runs, for instance from a QT GUI Check Box. A relay
  that is off sends zeros. So does one that could not decode a frame, if the scheme's Relay
  Forwards is If the CRC holds.


  The port 'report' gives a dict for each frame.

file_format: 1
