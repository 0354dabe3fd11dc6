# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_dsm_mapper
label: DSM Mapper
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
- id: nt
  label: Transmit Antennas
  dtype: int
  default: scheme.nt
  options: [2, 3, 4, 5, 6, 7, 8]
- id: constellation
  label: Constellation
  dtype: enum
  default: default
  options: [default, bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [The scheme's, BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nt or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.dsm_mapper, coopdsm._grc.following(locals())) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    <% setting = lambda name: "scheme.modem().get(%r)" % name if str(context[name]) == 'default' else repr(str(context[name])) %>coopdsm.dsm_mapper(frame_bits=${frame_bits}, nt=${nt},
    constellation=${setting('constellation')}, length_tag=${length_tag})

documentation: >-
  Maps unpacked bits to differential spatial modulation: the order of the antennas and one symbol
  for each carry the bits of a block, and a reference block opens every frame.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
