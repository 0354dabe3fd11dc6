# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_destination
label: Destination (separate antennas)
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
- id: relays
  label: Relays
  dtype: enum
  default: default
  options: [default, '0', '1', '2', '3']
  option_labels: [All of the scheme's, '0', '1', '2', '3']
  hide: ${ 'part' if relays == 'default' else 'none' }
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
# A hidden stream port keeps its number in GRC, unless it turns into a message port.
inputs:
- label: src
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- label: H src
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent }
- label: relay
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 1 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 1 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 1) }
- label: H relay
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 1 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 1) }
- label: relay2_
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 2 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 2 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 2) }
- label: H relay2
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 2 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 2) }
- label: relay3_
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 3 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 3 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 3) }
- label: H relay3
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 3 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme, relays) > 3) }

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
    relays=${None if relays == 'default' else relays}, rate_window=${rate_window}, fill=${fill})

documentation: >-
  Decodes the source's frame alone, and jointly with the relays' frames if that fails. Only bytes
  whose CRC holds come out. Coherent modems (all but DSM) also take H from the channel block.


  Data: a byte stream, or PDUs, which are messages that arrive whole or not at all.


  Relays: how many are connected.


  Rate Window: if not 0, two outputs give, once a frame, the fraction of that many frames that was
  lost, and the fraction that would have been lost without the relays.


  The port 'report' gives a dict for each frame, with its sequence number, SNR, iterations and
  whether a relay helped.


  Fill Gaps With: a byte from 0 to 255. A lost frame then leaves one packet's worth of it in the
  stream, so that a picture or a sound stays aligned. With None it leaves nothing.

file_format: 1
