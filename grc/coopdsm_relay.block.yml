# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_relay
label: Relay
category: '[CoopDSM]/Nodes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.relay, 'scheme', locals(), 'part') }
- id: index
  label: Relay
  dtype: int
  default: '1'
  options: [1, 2, 3]
  hide: ${ coopdsm._grc.field(coopdsm.relay, 'index', locals()) }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ scheme.nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not scheme.is_coherent }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ scheme.nt }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.relay, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.relay(scheme=${scheme}, index=${index})

documentation: >-
  Decodes each frame from the source and sends its own share of the code. Coherent modems (all but
  DSM) also take H from the channel block.


  With the scheme's Relay Forwards set to If the CRC holds, it sends zeros for a frame that it
  could not decode.


  Relay: which of the scheme's relays this is. The port 'report' gives a dict for each frame.

file_format: 1
