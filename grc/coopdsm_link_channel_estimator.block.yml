# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_channel_estimator
label: Channel Estimator
category: '[CoopDSM]/Parts'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: sender
  label: Sender
  dtype: int
  default: '0'
  options: [0, 1, 2, 3]
- id: frame
  label: Frame
  dtype: enum
  default: packet
  options: [packet, codeword]
  option_labels: [Packet (nodes), Codeword (parts)]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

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
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_channel_estimator, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_channel_estimator(scheme=${scheme}, sender=${sender}, frame='${frame}',
    length_tag=${length_tag})

documentation: >-
  Takes the pilots of a Pilot Inserter out again, and replaces the true H on the wire with its
  estimate from them. It follows Doppler and a small carrier offset, but not fading that changes
  every symbol. With DSM it changes nothing.


  Sender and Frame: as in the Pilot Inserter.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
