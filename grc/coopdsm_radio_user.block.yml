# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_radio_user
label: Radio User
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.radio_user, 'scheme', locals(), 'part') }
- id: index
  label: User
  dtype: int
  default: '0'
  options: [0, 1]
- id: data
  label: Data
  dtype: enum
  default: stream
  options: [stream, pdu]
  option_labels: [Byte stream, PDUs]
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: guard
  label: Guard (s)
  dtype: real
  default: '0.005'
- id: link
  label: Link
  dtype: int
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.radio_user, 'link', locals(), 'part') }
- id: real_time
  label: Real Time
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes (USRP)', 'No (virtual, file)']
- id: lead
  label: Lead (s)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_user, 'lead', locals(), 'part' if real_time else 'all') }
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: ${ coopdsm._grc.field(coopdsm.radio_user, 'amplitude', locals(), 'part') }
- id: session
  label: Session
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_user, 'session', locals(), 'part') }
- id: radio_rate
  label: Radio Rate
  dtype: raw
  default: None
  hide: ${ 'part' if radio_rate is None else 'none' }
- id: idle_time
  label: Idle Time (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if idle_time else 'part' }

inputs:
- label: in
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: rx
  domain: stream
  dtype: complex
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu') }
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: tx
  domain: stream
  dtype: complex
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.radio_user, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.radio_user(scheme=${scheme}, index=${index}, data='${data}', sample_rate=${sample_rate},
    guard=${guard}, link=${link}, real_time=${real_time}, lead=${lead}, amplitude=${amplitude},
    session=${session},
    radio_rate=${radio_rate}, idle_time=${idle_time})

documentation: >-
  One of the two users of rsc-sp or dtc-sp. User 0 calls, user 1 answers and takes on its carrier
  and clock, and then both send at once. A Radio Destination is their base station.


  Set the USRP Sink's TSB tag name to packet_len, and connect its async_msgs to this block.


  Sample Rate is twice the symbol rate. It, Guard and Link must be the same at every node.
  Radio Rate is for a radio that runs faster: the block then converts. None is the Sample Rate.


  The port 'report' tells how the other user was heard.


  Idle Time: after so long without a new byte, those that wait leave in a short packet. 0 is never.

file_format: 1
