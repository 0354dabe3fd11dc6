# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_single_detector
label: Single-Antenna Detector
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'frame_bits', locals()) }
- id: constellation
  label: Constellation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'constellation', locals()) }
- id: labelling
  label: Labelling
  dtype: enum
  default: gray
  options: [gray, natural]
  option_labels: [Gray, Natural]
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'labelling', locals()) }
- id: nr
  label: Receive Antennas
  dtype: int
  default: '1'
  options: [1, 2, 3, 4, 5, 6, 7, 8]
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'nr', locals()) }
- id: output
  label: Output
  dtype: enum
  default: llrs
  options: [llrs, bits, metrics]
  option_labels: [LLRs, Hard bits, Metrics]
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'output', locals()) }
- id: algorithm
  label: Algorithm
  dtype: enum
  default: max-log
  options: [max-log, log-map]
  option_labels: [Max-log, Log-MAP]
  hide: part
- id: priors
  label: Priors
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'priors', locals(), 'part') }
- id: noise
  label: Noise (N0)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.single_detector, 'noise', locals(), 'none' if noise else 'part') }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr }
- label: H
  domain: stream
  dtype: complex
  vlen: ${ nr }
- label: priors
  domain: stream
  dtype: float
  hide: ${ not priors }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if output == 'bits' else 'float' }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.single_detector, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.single_detector(frame_bits=${frame_bits}, constellation='${constellation}',
    labelling='${labelling}', nr=${nr}, output='${output}', algorithm='${algorithm}',
    priors=${priors}, noise=${noise})

documentation: >-
  Detects PSK or QAM from one antenna. H comes from the channel block.


  Output: extrinsic LLRs (positive means 1), the bits of the most likely block, or a
  log-likelihood for each label of each block. Priors adds an input of LLRs.


  Noise: the complex noise variance. With 0 it is taken from the tags on H, or else estimated from
  each frame.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.

file_format: 1
