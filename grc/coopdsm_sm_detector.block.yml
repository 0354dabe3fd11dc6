# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_sm_detector
label: SM Detector
category: '[CoopDSM]/Separate antennas'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
- id: nt
  label: Transmit Antennas
  dtype: int
  default: scheme.nt
  options: [2, 4, 8, 16]
- id: constellation
  label: Constellation
  dtype: enum
  default: default
  options: [default, bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [The scheme's, BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
- id: nr
  label: Receive Antennas
  dtype: int
  default: scheme.nr
  options: [1, 2, 3, 4, 5, 6, 7, 8]
- id: output
  label: Output
  dtype: enum
  default: llrs
  options: [llrs, bits, metrics]
  option_labels: [LLRs, Hard bits, Metrics]
- id: algorithm
  label: Algorithm
  dtype: enum
  default: default
  options: [default, max-log, log-map]
  option_labels: [The scheme's, Max-log, Log-MAP]
  hide: part
- id: priors
  label: Priors
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: noise
  label: Noise (N0)
  dtype: real
  default: '0'
  hide: ${ 'none' if noise else 'part' }
- id: length_tag
  label: Length Tag
  dtype: string
  hide: ${ 'none' if length_tag else 'part' }

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr or __import__('gnuradio.coopdsm').coopdsm._grc.known(None).nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ (nr or 1) * (nt or 1) }
- label: priors
  domain: stream
  dtype: float
  hide: ${ not priors }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if output == 'bits' else 'float' }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.sm_detector, coopdsm._grc.following(locals())) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    <% setting = lambda name: "scheme.modem().get(%r)" % name if str(context[name]) == 'default' else repr(str(context[name])) %>coopdsm.sm_detector(frame_bits=${frame_bits}, nt=${nt},
    constellation=${setting('constellation')}, nr=${nr}, output='${output}',
    algorithm=${setting('algorithm')}, priors=${priors}, noise=${noise}, length_tag=${length_tag})

documentation: >-
  Detects spatial modulation: the active antenna and its symbol carry the bits. H comes from the
  channel block.


  Algorithm: Log-MAP is exact, and Max-log is its quicker approximation.


  Priors: adds an input of LLRs that are known beforehand.


  Output: extrinsic LLRs (positive means 1), the bits of the most likely block, or a log-likelihood
  for each bit pattern of each block.


  Noise: the complex noise variance. With 0 it is taken from the tags on H, or else estimated from
  each frame.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.


  Length Tag: a key such as packet_len makes the block work between tagged-stream blocks. It pads
  each packet to whole frames, and passes its tags on.

file_format: 1
