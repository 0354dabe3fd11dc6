# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_to_streams
label: Link to Streams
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
  default: sent
  options: [sent, received]
  option_labels: [As sent, As received]

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, end) }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt if end == 'sent' else __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
  optional: true
- label: H
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.matrix_size(scheme) }
  optional: true
  hide: ${ end == 'sent' or not __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).is_coherent }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_to_streams, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_to_streams(scheme=${scheme}, end='${end}')

documentation: >-
  Splits the wire of a link into one complex stream an antenna, for stock blocks. Connect the
  outputs from the first on; the last ones may stay free.


  Link: before a channel, the wire holds the transmit antennas. After it, the wire holds the
  receive antennas and, for every modem but DSM, the matrix H, row by row.

file_format: 1
