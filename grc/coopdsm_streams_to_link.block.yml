# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_streams_to_link
label: Streams to Link
category: '[CoopDSM]/Channels'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: end
  label: Link
  dtype: enum
  default: received
  options: [sent, received]
  option_labels: [As sent, As received]

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt if end == 'sent' else __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  hide: ${ end == 'sent' or not __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent }

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, end) }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.streams_to_link, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.streams_to_link(scheme=${scheme}, end='${end}')

documentation: >-
  Joins one complex stream an antenna into the wire of a link.


  Link: before a channel, the wire holds the transmit antennas. After it, the wire holds the
  receive antennas and, for every modem but DSM, the matrix H, row by row.

file_format: 1
