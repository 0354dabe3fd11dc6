# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_burst_to_stream
label: Burst to Stream
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: channels
  label: Antennas
  dtype: int
  default: scheme.nt
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ channels }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ channels }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.burst_to_stream, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: coopdsm.burst_to_stream(channels=${channels}, sample_rate=${sample_rate})

documentation: >-
  Turns a radio node's timed bursts into a continuous stream, with the silence in place. Use it
  before a Soapy sink, and before stock blocks such as Add, ZMQ and File Sink.


  A relay's stream is in step with the stream that the relay listens to, so the two can be added for
  a destination. Sample Rate is that of the node's output.


  While a source with Real Time waits for data, the silence goes on at the pace of the wall clock,
  so that a radio never runs dry.

file_format: 1
