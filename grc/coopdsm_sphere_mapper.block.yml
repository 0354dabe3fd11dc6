# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sphere_mapper
label: Sphere-Packing Mapper
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
  hide: ${ coopdsm._grc.field(coopdsm.sphere_mapper, 'frame_bits', locals()) }
- id: labelling
  label: Labelling
  dtype: enum
  default: anti-gray
  options: [anti-gray, gray]
  option_labels: [Anti-Gray, Gray]
  hide: ${ coopdsm._grc.field(coopdsm.sphere_mapper, 'labelling', locals()) }

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sphere_mapper, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.sphere_mapper(frame_bits=${frame_bits}, labelling='${labelling}')

documentation: >-
  Maps unpacked bits to sphere packing: four bits choose a point that takes two channel uses.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.

file_format: 1
