# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_link_decoder
label: Decoder
category: '[CoopDSM]/Parts'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: relays
  label: Relays
  dtype: int
  default: '0'
  options: [0, 1, 2, 3]
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }
- id: _advice
  label: Note
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [this code needs the Receiver]
  hide: ${ 'none' if coopdsm._grc.known(scheme).family == 'serial' else 'all' }
- id: _note
  label: Note
  dtype: enum
  default: shown
  options: [shown]
  option_labels: [the scheme has another number]
  hide: ${ 'none' if relays and relays != coopdsm._grc.known(scheme).relays else 'all' }

inputs:
- label: direct
  domain: stream
  dtype: float
- label: relay
  domain: stream
  dtype: float
  hide: ${ not relays }
- label: relay2
  domain: stream
  dtype: float
  hide: ${ (relays or 0) < 2 }
- label: relay3
  domain: stream
  dtype: float
  hide: ${ (relays or 0) < 3 }

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_decoder, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_decoder(scheme=${scheme}, relays=${relays}, length_tag=${length_tag})

documentation: >-
  Undoes the Encoder: it takes a Detector's soft values for the source and for each relay, and
  decodes them together.


  Relays: how many are connected. With 0 this is also what a relay decodes with. It trusts the
  relays, and cannot iterate with the detectors; the Receiver does both better.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
