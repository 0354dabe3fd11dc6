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
- id: sample_rate
  label: Resample To (Hz)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'sample_rate', locals(), 'part') }
- id: frequency
  label: Shift To (Hz)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'frequency', locals(), 'part') }
- id: format
  label: Raw Format
  dtype: string
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'format', locals(), 'part') }
- id: capture_rate
  label: Capture Rate (Hz)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'capture_rate', locals(), 'part') }
- id: capture_frequency
  label: Capture Frequency (Hz)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.sigmf_source, 'capture_frequency', locals(), 'part') }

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
    coopdsm.sigmf_source(path=${path}, channels=${channels}, sample_rate=${sample_rate},
    frequency=${frequency}, format=${format}, capture_rate=${capture_rate},
    capture_frequency=${capture_frequency})

documentation: >-
  Plays a SigMF recording, archive or collection, a WAV file or raw samples, with the tags of a USRP
  Source. Give the link's sample rate as Resample To, and its carrier as Shift To, if the capture has
  others; 0 leaves them as they are. Raw Format (cf32, ci16, ci8, cu8), Capture Rate and Capture
  Frequency are for a file that does not say them.

file_format: 1
