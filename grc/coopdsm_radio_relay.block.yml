# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_radio_relay
label: Radio Relay
category: '[CoopDSM]/Radios'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.radio_relay, 'scheme', locals(), 'part') }
- id: index
  label: Relay
  dtype: int
  default: '1'
  options: [1, 2, 3]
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
  hide: ${ coopdsm._grc.field(coopdsm.radio_relay, 'link', locals(), 'part') }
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
  hide: ${ coopdsm._grc.field(coopdsm.radio_relay, 'lead', locals(), 'part' if real_time else 'all') }
- id: amplitude
  label: Amplitude
  dtype: real
  default: '0.7'
  hide: ${ coopdsm._grc.field(coopdsm.radio_relay, 'amplitude', locals(), 'part') }
- id: radio_rate
  label: Radio Rate
  dtype: raw
  default: None
  hide: ${ 'part' if radio_rate is None else 'none' }
- id: enabled
  label: Switched On
  dtype: bool
  default: 'True'
  hide: ${ 'part' if enabled else 'none' }

inputs:
- label: rx
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nr }
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: tx
  domain: stream
  dtype: complex
  multiplicity: ${ __import__('gnuradio.coopdsm').coopdsm._grc.known(scheme).nt }
- id: report
  domain: message
  optional: true

asserts:
- ${ coopdsm._grc.accepts(coopdsm.radio_relay, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.radio_relay(scheme=${scheme}, index=${index}, sample_rate=${sample_rate},
    guard=${guard}, link=${link}, real_time=${real_time}, lead=${lead}, amplitude=${amplitude},
    radio_rate=${radio_rate}, enabled=${enabled}, protocol='${protocol}')
  callbacks:
  - set_enabled(${enabled})

documentation: >-
  Finds the source's bursts, decodes them, and answers in its own slot, which it times from the
  burst that it heard. A burst that would be late is dropped and counted.


  Set the USRP Sink's TSB tag name to packet_len, and connect its async_msgs to this block.


  Sample Rate is twice the symbol rate. It, Protocol, Guard and Link must be the same at every node.


  Protocol: with Slots it answers each frame at once, and with Pipelined each burst after the next.
  With ARQ it sends only the frames that the source asks it for.


  Radio Rate: for a radio that runs faster, so that the block converts. None is the Sample Rate.


  Guard: the time that it has to answer in.


  Lead: how early a burst must be ready. None is 0.001 s.


  The port 'report' gives a dict for each frame, with its SNR, carrier offset and decoding latency.

file_format: 1
