# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sphere_mapper
label: Sphere-Packing Mapper
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
- id: labelling
  label: Labelling
  dtype: enum
  default: default
  options: [default, anti-gray, gray]
  option_labels: [The scheme's, Anti-Gray, Gray]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sphere_mapper, coopdsm._grc.following(locals())) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    <% setting = lambda name: "scheme.modem().get(%r)" % name if str(context[name]) == 'default' else repr(str(context[name])) %>coopdsm.sphere_mapper(frame_bits=${frame_bits}, labelling=${setting('labelling')},
    length_tag=${length_tag})

documentation: >-
  Maps unpacked bits to sphere packing: four bits choose a point that takes two channel uses.


  Labelling: which bits stand for which point of the constellation.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
