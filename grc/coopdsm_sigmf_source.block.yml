# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sigmf_source
label: SigMF Source
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: path
  label: Recording
  dtype: file_open
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'path', locals()) }
- id: channels
  label: Channels
  dtype: int
  default: '4'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'channels', locals()) }

outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ channels }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sigmf_source, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.sigmf_source(path=${path}, channels=${channels})

documentation: >-
  Plays a SigMF recording of complex samples of any type, such as cf32_le or ci16_le, with the tags
  of a USRP Source. Recording is the path of either of its files.

file_format: 1
