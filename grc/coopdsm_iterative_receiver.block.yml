# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_iterative_receiver
label: Iterative Receiver (separate antennas)
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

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
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 1 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 1 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 1) }
- label: H relay
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 1 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 1) }
- label: relay2_
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 2 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 2 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 2) }
- label: H relay2
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 2 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 2) }
- label: relay3_
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 3 else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 3 else 1 }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 3) }
- label: H relay3
  domain: stream
  dtype: ${ 'complex' if __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 3 else 'message' }
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ not (__import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent and __import__('gnuradio.coopdsm').coopdsm._grc.slots(scheme) > 3) }

outputs:
- label: out
  domain: stream
  dtype: byte
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.iterative_receiver, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.iterative_receiver(scheme=${scheme}, length_tag=${length_tag})

documentation: >-
  The scheme's whole receiver, from symbols to information bits, a codeword at a time and without
  packets. A flowgraph cannot hold a loop, so receivers that iterate between detector and decoder
  are this one block. Coherent modems (all but DSM) also take H from the channel block.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
