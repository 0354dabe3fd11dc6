# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_relay
label: Relay (separate antennas)
category: '[CoopDSM]/Separate antennas'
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

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.relay, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.relay(scheme=${scheme}, index=${index}, enabled=${enabled})
  callbacks:
  - set_enabled(${enabled})

documentation: >-
  Decodes each frame from the source and sends its own part of the code. Coherent modems (all but
  DSM) also take H from the channel block.


  With the scheme's Relay Forwards set to If the CRC holds, it sends zeros for a frame that it
  could not decode.


  Relay: which of the scheme's relays this is. The port 'report' gives a dict for each frame.


  Switched On can change while the flowgraph runs. A relay that is off sends zeros.

file_format: 1
