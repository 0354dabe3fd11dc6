# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sm_mapper
label: SM Mapper
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
  hide: ${ coopdsm._grc.field(coopdsm.sm_mapper, 'frame_bits', locals()) }
- id: nt
  label: Transmit Antennas
  dtype: int
  default: '4'
  options: [2, 4, 8, 16]
  hide: ${ coopdsm._grc.field(coopdsm.sm_mapper, 'nt', locals()) }
- id: constellation
  label: Constellation
  dtype: enum
  default: qpsk
  options: [bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
  hide: ${ coopdsm._grc.field(coopdsm.sm_mapper, 'constellation', locals()) }

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sm_mapper, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.sm_mapper(frame_bits=${frame_bits}, nt=${nt}, constellation='${constellation}')

documentation: >-
  Maps unpacked bits to spatial modulation: the active antenna and its symbol carry the bits.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.

file_format: 1
