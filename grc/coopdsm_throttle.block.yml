# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_throttle
label: Throttle
category: '[CoopDSM]/Views'
flags: [python, throttle]

parameters:
- id: type
  label: Type
  dtype: enum
  default: byte
  options: [byte, complex]
  option_attributes:
    size: [gr.sizeof_char, gr.sizeof_gr_complex]
  hide: part
- id: rate
  label: Sample Rate
  dtype: real
  default: '32000'
- id: vlen
  label: Vector Length
  dtype: int
  default: '1'
  hide: part

inputs:
- label: in
  domain: stream
  dtype: ${ type }
  vlen: ${ vlen }

outputs:
- label: out
  domain: stream
  dtype: ${ type }
  vlen: ${ vlen }

asserts:
- ${ rate > 0 and vlen > 0 }

templates:
  imports: from gnuradio import blocks
  make: blocks.throttle(${type.size} * (${vlen}), ${rate})
  callbacks:
  - set_sample_rate(${rate})

documentation: >-
  Sets the pace of a flowgraph that has no radio. It is GNU Radio's own throttle. GRC has two blocks
  for that, but early releases of 3.10 lack one and later releases warn of the other. This one opens
  cleanly in all of them.


  Sample Rate: the items that pass in a second.


  Vector Length: 1 for bytes, and scheme.nt for a link as it is sent.

file_format: 1
