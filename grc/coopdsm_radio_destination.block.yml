# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_radio_destination
label: Radio Destination
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'scheme', locals(), 'part') }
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
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'sample_rate', locals()) }
- id: guard
  label: Guard (s)
  dtype: real
  default: '0.005'
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'guard', locals()) }
- id: link
  label: Link
  dtype: int
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'link', locals(), 'part') }
- id: rate_window
  label: Rate Window
  dtype: int
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'rate_window', locals(), 'none' if rate_window else 'part') }
- id: meters
  label: Meters
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: until_end
  label: Finish with Data
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ scheme.nr }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: out user 1
  domain: stream
  dtype: ${ 'byte' if data == 'stream' and scheme.users == 2 else 'message' }
  hide: ${ not (data == 'stream' and scheme.users == 2) }
- label: FER
  domain: stream
  dtype: ${ 'float' if rate_window else 'message' }
  optional: true
  hide: ${ not (rate_window) }
- label: FER alone
  domain: stream
  dtype: ${ 'float' if rate_window and scheme.users == 1 else 'message' }
  optional: true
  hide: ${ not (rate_window and scheme.users == 1) }
- label: FER user 1
  domain: stream
  dtype: ${ 'float' if rate_window and scheme.users == 2 else 'message' }
  optional: true
  hide: ${ not (rate_window and scheme.users == 2) }
- label: SNR
  domain: stream
  dtype: ${ 'float' if meters else 'message' }
  optional: true
  hide: ${ not (meters) }
- label: carrier
  domain: stream
  dtype: ${ 'float' if meters else 'message' }
  optional: true
  hide: ${ not (meters) }
- label: iterations
  domain: stream
  dtype: ${ 'float' if meters else 'message' }
  optional: true
  hide: ${ not (meters) }
- label: helped
  domain: stream
  dtype: ${ 'float' if meters else 'message' }
  optional: true
  hide: ${ not (meters) }
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and scheme.users == 1) }
- id: pdus0
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and scheme.users == 2) }
- id: pdus1
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and scheme.users == 2) }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.radio_destination, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.radio_destination(scheme=${scheme}, data='${data}', sample_rate=${sample_rate},
    guard=${guard}, link=${link}, rate_window=${rate_window}, meters=${meters},
    until_end=${until_end})

documentation: >-
  Finds the bursts of the source and the relays, pairs them by sequence number and decodes them.
  Only bytes whose CRC holds come out, once and in order. With two users, it is the base station.


  Sample Rate is twice the symbol rate. It, Guard and Link must be the same at every node.


  Rate Window: if not 0, two outputs give the share of that many frames that was lost, with the
  relays and without, or for each user.


  Meters: four outputs give, for each frame heard, the SNR in dB, the carrier offset in Hz, the
  iterations, and 1 if a relay helped. The port 'report' gives the same as a dict, for lost frames
  too.


  Finish with Data: ends the flowgraph when the sender's data has ended.

file_format: 1
