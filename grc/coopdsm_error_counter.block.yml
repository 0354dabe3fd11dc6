# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_error_counter
label: Error-Rate Counter
category: '[CoopDSM]/Parts'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.info_bits
- id: window
  label: Window
  dtype: int
  default: '0'

inputs:
- label: sent
  domain: stream
  dtype: byte
- label: received
  domain: stream
  dtype: byte

outputs:
- label: BER
  domain: stream
  dtype: float
  optional: true
- label: FER
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.error_counter, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.error_counter(frame_bits=${frame_bits}, window=${window})

documentation: >-
  Compares unpacked bits. The bits sent may run far ahead of those received.


  Once a frame, the outputs give the bit and frame error rates of the last Window frames, or of
  all so far if that is 0. Either may stay unconnected. In Python, counters() gives the
  totals.

file_format: 1
