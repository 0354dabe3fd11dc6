# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_radio_source
label: Radio Source
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'scheme', locals(), 'part') }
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
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'link', locals(), 'part') }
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
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'lead', locals(), 'part' if real_time else 'all') }
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'amplitude', locals(), 'part') }
- id: session
  label: Session
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'session', locals(), 'part') }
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
- id: timeout
  label: Timeout (s)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.radio_source, 'timeout', locals(), 'part' if protocol == 'arq' else 'all') }

inputs:
- label: in
  domain: stream
  dtype: ${ 'byte' if data == 'stream' else 'message' }
  hide: ${ not (data == 'stream') }
- label: rx
  domain: stream
  dtype: ${ 'complex' if protocol == 'arq' else 'message' }
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr if protocol == 'arq' else 1 }
  hide: ${ not (protocol == 'arq') }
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
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.radio_source, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.radio_source(scheme=${scheme}, data='${data}', sample_rate=${sample_rate},
    guard=${guard}, link=${link}, real_time=${real_time}, lead=${lead}, amplitude=${amplitude},
    session=${session}, radio_rate=${radio_rate},
    idle_time=${idle_time}, protocol='${protocol}', timeout=${timeout})

documentation: >-
  Sends bytes in timed bursts, one stream for each transmit antenna, at two samples a symbol.


  Set the USRP Sink's TSB tag name to packet_len, and connect its async_msgs to this block. The
  source reads the time from that USRP. A USRP Setup block checks the rest. For a radio without time
  stamps, put Burst to Stream behind it.


  Sample Rate is twice the symbol rate. It, Protocol, Guard and Link must be the same at every node.


  Protocol: Slots sends a burst for each frame. Pipelined sends several frames in a burst, for three
  times the goodput. With ARQ the source listens on the inputs 'rx', and repeats what is missing.


  Timeout: with ARQ, it gives up after so long without progress. None is 10 s.


  Radio Rate: for a radio that runs faster, so that the block converts. None is the Sample Rate.


  Guard: the time that it leaves for another node to answer in.


  Lead: how early a burst is handed to the radio. None is 0.1 s, or 0.001 s with ARQ.


  Amplitude: the peak on I and Q.


  Session: 0 to 4095, which tells this run from the one before. None takes it from the clock.


  Idle Time: after so long without a new byte, those that wait leave in a short packet. 0 is never.

file_format: 1
