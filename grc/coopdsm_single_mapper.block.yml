# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_single_mapper
label: Single-Antenna Mapper
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
  hide: ${ coopdsm._grc.field(coopdsm.single_mapper, 'frame_bits', locals()) }
- id: constellation
  label: Constellation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
  hide: ${ coopdsm._grc.field(coopdsm.single_mapper, 'constellation', locals()) }
- id: labelling
  label: Labelling
  dtype: enum
  default: gray
  options: [gray, natural]
  option_labels: [Gray, Natural]
  hide: ${ coopdsm._grc.field(coopdsm.single_mapper, 'labelling', locals()) }

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ coopdsm._grc.accepts(coopdsm.single_mapper, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.single_mapper(frame_bits=${frame_bits}, constellation='${constellation}',
    labelling='${labelling}')

documentation: >-
  Maps unpacked bits to PSK or QAM from one antenna.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.

file_format: 1
