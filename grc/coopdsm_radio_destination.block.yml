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
- id: protocol
  label: Protocol
  dtype: enum
  default: slots
  options: [slots, pipelined, arq]
  option_labels: [Slots, Pipelined, ARQ]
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
- id: radio_rate
  label: Radio Rate
  dtype: raw
  default: None
  hide: ${ 'part' if radio_rate is None else 'none' }
- id: fill
  label: Fill Gaps With
  dtype: raw
  default: None
  hide: ${ 'part' if fill is None else 'none' }
- id: findings
  label: Channel Meters
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: timeout
  label: Timeout (s)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'timeout', locals(), 'part' if protocol == 'arq' else 'all') }
- id: real_time
  label: Real Time
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes (USRP)', 'No (virtual)']
  hide: ${ 'all' if protocol == 'slots' else 'none' }
- id: lead
  label: Lead (s)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'lead', locals(), 'part' if protocol == 'arq' and real_time else 'all') }
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: ${ coopdsm._grc.field(coopdsm.radio_destination, 'amplitude', locals(), 'part' if protocol == 'arq' else 'all') }

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- id: async_msgs
  domain: message
  optional: true
  hide: ${ not (protocol == 'arq') }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: out user 1
  domain: stream
  dtype: ${ 'byte' if data == 'stream' and scheme.users == 2 else 'message' }
  hide: ${ not (data == 'stream' and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 2) }
- label: FER
  domain: stream
  dtype: ${ 'float' if rate_window else 'message' }
  optional: true
  hide: ${ not (rate_window) }
- label: FER alone
  domain: stream
  dtype: ${ 'float' if rate_window and scheme.users == 1 else 'message' }
  optional: true
  hide: ${ not (rate_window and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 1) }
- label: FER user 1
  domain: stream
  dtype: ${ 'float' if rate_window and scheme.users == 2 else 'message' }
  optional: true
  hide: ${ not (rate_window and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 2) }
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
- label: delay spread
  domain: stream
  dtype: ${ 'float' if findings else 'message' }
  optional: true
  hide: ${ not (findings) }
- label: spurs
  domain: stream
  dtype: ${ 'float' if findings else 'message' }
  optional: true
  hide: ${ not (findings) }
- label: blanked
  domain: stream
  dtype: ${ 'float' if findings else 'message' }
  optional: true
  hide: ${ not (findings) }
- label: inverted
  domain: stream
  dtype: ${ 'float' if findings else 'message' }
  optional: true
  hide: ${ not (findings) }
- label: tx
  domain: stream
  dtype: ${ 'complex' if protocol == 'arq' else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt if protocol == 'arq' else 1 }
  hide: ${ not (protocol == 'arq') }
- id: pdus
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 1) }
- id: pdus0
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 2) }
- id: pdus1
  domain: message
  optional: true
  hide: ${ not (data == 'pdu' and __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).users == 2) }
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
    until_end=${until_end}, radio_rate=${radio_rate}, fill=${fill}, findings=${findings},
    protocol='${protocol}', timeout=${timeout}, real_time=${real_time}, lead=${lead},
    amplitude=${amplitude})

documentation: >-
  Finds the bursts of the source and the relays, pairs them by sequence number and decodes them.
  Only bytes whose CRC holds come out, once and in order. With two users, it is the base station.


  Sample Rate is twice the symbol rate. It, Protocol, Guard and Link must be the same at every node.


  Protocol: that of the source. With ARQ it sends acknowledgements from the outputs 'tx'. Set their
  USRP Sink's TSB tag name to packet_len, and connect its async_msgs to this block.


  Timeout: with ARQ, it gives a transfer up after so long without a burst. None is 10 s.


  Real Time: with a radio, it spends less on a frame while it is behind, if more of that frame is to
  come. Choose No for virtual radios and recordings.


  Lead: with ARQ, how early an acknowledgement must be ready. None is 0.001 s.


  Radio Rate: for a radio that runs faster, so that the block converts. None is the Sample Rate.


  Rate Window: if not 0, two outputs give the share of that many frames that was lost, with the
  relays and without, or for each user.


  Meters: four outputs give, for each frame heard, the SNR in dB, the carrier offset in Hz, the
  iterations, and 1 if a relay helped. The port 'report' gives the same as a dict, for lost frames
  too.


  Channel Meters: four more give the delay spread in symbols, the number of spurs, the share of the
  samples that was blanked, and 1 if I and Q arrive swapped.


  Fill Gaps With: a byte, of which each lost frame leaves a packet's worth in the stream.


  Finish with Data: ends the flowgraph when the sender's data has ended.

file_format: 1
