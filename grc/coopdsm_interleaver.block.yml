# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_interleaver
label: Interleaver
category: '[CoopDSM]/Interleavers'
flags: [python]

parameters:
- id: item_size
  label: Type
  dtype: enum
  default: '1'
  options: ['1', '4', '8']
  option_labels: [Byte, Float, Complex]
  option_attributes:
    type: [byte, float, complex]
  hide: part
- id: length
  label: Length
  dtype: int
  default: '1024'
- id: kind
  label: Kind
  dtype: string
  default: random
  options: [random, s-random, cmi]
  option_labels: [Random, S-random, Code-matched]
- id: seed
  label: Seed
  dtype: int
  default: '1'
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

inputs:
- label: in
  domain: stream
  dtype: ${ item_size.type }

outputs:
- label: out
  domain: stream
  dtype: ${ item_size.type }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.interleaver, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.interleaver(item_size=${item_size}, length=${length}, kind=${kind}, seed=${seed},
    length_tag=${length_tag})

documentation: >-
  Permutes each frame of Length items as out[i] = in[p[i]]. The same Kind, Length and Seed give the
  same permutation p everywhere.


  Type: the items, whose size is 1, 4 or 8 bytes.


  Kind may also be the path of a file of indices, counted from 0 or from 1.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
