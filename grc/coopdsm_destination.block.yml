# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_destination
label: Destination
category: '[CoopDSM]/Nodes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.destination, 'scheme', locals(), 'part') }
- id: data
  label: Data
  dtype: enum
  default: stream
  options: [stream, pdu]
  option_labels: [Byte stream, PDUs]
- id: relays
  label: Relays
  dtype: enum
  default: default
  options: [default, '0', '1', '2', '3']
  option_labels: [All of the scheme's, '0', '1', '2', '3']
  hide: ${ coopdsm._grc.field(coopdsm.destination, 'relays', locals(), 'part' if relays == 'default' else 'none') }
- id: rate_window
  label: Rate Window
  dtype: int
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.destination, 'rate_window', locals(), 'none' if rate_window else 'part') }

# A hidden stream port keeps its number in GRC, unless it turns into a message port.
inputs:
- label: src
  domain: stream
  dtype: complex
  multiplicity: ${ scheme.nr }
- label: H src
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not scheme.is_coherent }
- label: relay
  domain: stream
  dtype: ${ 'complex' if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 1 else 'message' }
  multiplicity: ${ scheme.nr if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 1 else 1 }
  hide: ${ not (min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 1) }
- label: H relay
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 1 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 1) }
- label: relay2_
  domain: stream
  dtype: ${ 'complex' if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 2 else 'message' }
  multiplicity: ${ scheme.nr if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 2 else 1 }
  hide: ${ not (min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 2) }
- label: H relay2
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 2 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 2) }
- label: relay3_
  domain: stream
  dtype: ${ 'complex' if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 3 else 'message' }
  multiplicity: ${ scheme.nr if min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 3 else 1 }
  hide: ${ not (min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 3) }
- label: H relay3
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 3 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and min(scheme.relays, 3 if relays == 'default' else int(relays)) >= 3) }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: FER
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- label: FER alone
  domain: stream
  dtype: float
  optional: true
  hide: ${ not rate_window }
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.destination, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.destination(scheme=${scheme}, data='${data}',
    relays=${None if relays == 'default' else relays}, rate_window=${rate_window})

documentation: >-
  Decodes the source's frame alone, and jointly with the relays' frames if that fails. Only bytes
  whose CRC holds come out. Coherent modems (all but DSM) also take H from the channel block.


  Relays: how many are connected.


  Rate Window: if not 0, two outputs give, once a frame, the share of that many frames that was
  lost, and the share that would have been lost without the relays.


  The port 'report' gives a dict for each frame, with its sequence number, SNR, iterations and
  whether a relay helped.

file_format: 1
