# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sigmf_sink
label: SigMF Sink
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: path
  label: Recording
  dtype: file_save
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_sink, 'path', locals()) }
- id: channels
  label: Channels
  dtype: int
  default: '4'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_sink, 'channels', locals()) }
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_sink, 'sample_rate', locals()) }
- id: frequency
  label: Frequency
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_sink, 'frequency', locals(), 'part') }
- id: from_zero
  label: Begin At
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: [Time 0, The first time tag]
  hide: part

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ channels }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sigmf_sink, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.sigmf_sink(path=${path}, channels=${channels}, sample_rate=${sample_rate},
    frequency=${frequency}, from_zero=${from_zero})

documentation: >-
  Writes PATH.sigmf-data, as cf32_le with the channels interleaved, and PATH.sigmf-meta. It takes a
  USRP Source's streams or a node's bursts: silence fills the time up to each rx_time or tx_time
  tag, and each burst gets an annotation.

file_format: 1
