# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_iterative_receiver
label: Iterative Receiver
category: '[CoopDSM]/Codes'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.iterative_receiver, 'scheme', locals(), 'part') }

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
  dtype: ${ 'complex' if scheme.relays >= 1 else 'message' }
  multiplicity: ${ scheme.nr if scheme.relays >= 1 else 1 }
  hide: ${ not (scheme.relays >= 1) }
- label: H relay
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and scheme.relays >= 1 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and scheme.relays >= 1) }
- label: relay2_
  domain: stream
  dtype: ${ 'complex' if scheme.relays >= 2 else 'message' }
  multiplicity: ${ scheme.nr if scheme.relays >= 2 else 1 }
  hide: ${ not (scheme.relays >= 2) }
- label: H relay2
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and scheme.relays >= 2 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and scheme.relays >= 2) }
- label: relay3_
  domain: stream
  dtype: ${ 'complex' if scheme.relays >= 3 else 'message' }
  multiplicity: ${ scheme.nr if scheme.relays >= 3 else 1 }
  hide: ${ not (scheme.relays >= 3) }
- label: H relay3
  domain: stream
  dtype: ${ 'complex' if scheme.is_coherent and scheme.relays >= 3 else 'message' }
  vlen: ${ scheme.nr * scheme.nt * scheme.users }
  hide: ${ not (scheme.is_coherent and scheme.relays >= 3) }

outputs:
- label: out
  domain: stream
  dtype: byte
  multiplicity: ${ scheme.users }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.iterative_receiver, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.iterative_receiver(scheme=${scheme})

documentation: >-
  The scheme's whole receiver, from symbols to information bits, a codeword at a time and without
  packets. A flowgraph cannot hold a loop, so receivers that iterate between detector and decoder
  are this one block. Coherent modems (all but DSM) also take H from the channel block.

file_format: 1
