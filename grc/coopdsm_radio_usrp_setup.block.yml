# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_radio_usrp_setup
label: USRP Setup
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: source
  label: USRP Source ID
  dtype: string
  default: ''
- id: sink
  label: USRP Sink ID
  dtype: string
  default: ''
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: set_time
  label: Set Time
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

asserts:
- ${ bool(source or sink) and all(name.isidentifier() for name in (source, sink) if name) }

templates:
  imports: from gnuradio.coopdsm import usrp as coopdsm_usrp
  make: >-
    coopdsm_usrp.prepare(source=${'self.' + source() if source() else None},
    sink=${'self.' + sink() if sink() else None}, sample_rate=${sample_rate},
    set_time=${set_time})

documentation: >-
  Checks one USRP before the flowgraph starts, and sets its time. Give it the IDs of the USRP Source
  and the USRP Sink, or leave one empty, and set their Sync to No Sync.


  It stops with a message if the radio coerces the Sample Rate or filters it badly, lacks its 10 MHz
  reference or its pulse per second, or cannot stream. Without it, a radio that cannot stream leaves
  the flowgraph hanging.


  Also give the USRP Source the stream argument spp=256, and the USRP Sink
  underflow_policy=next_burst and the TSB tag name packet_len.

file_format: 1
