# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_dsm_detector
label: DSM Detector
category: '[CoopDSM]/Modems'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: scheme.coded_bits(0)
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'frame_bits', locals()) }
- id: nt
  label: Transmit Antennas
  dtype: int
  default: '4'
  options: [2, 3, 4, 5, 6, 7, 8]
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'nt', locals()) }
- id: constellation
  label: Constellation
  dtype: enum
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'constellation', locals()) }
- id: nr
  label: Receive Antennas
  dtype: int
  default: '4'
  options: [1, 2, 3, 4, 5, 6, 7, 8]
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'nr', locals()) }
- id: output
  label: Output
  dtype: enum
  default: llrs
  options: [llrs, bits, metrics]
  option_labels: [LLRs, Hard bits, Metrics]
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'output', locals()) }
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
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'priors', locals(), 'part') }
- id: noise
  label: Noise (N0)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.dsm_detector, 'noise', locals(), 'none' if noise else 'part') }

inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ nr }
- label: priors
  domain: stream
  dtype: float
  hide: ${ not priors }

outputs:
- label: out
  domain: stream
  dtype: ${ 'byte' if output == 'bits' else 'float' }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.dsm_detector, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.dsm_detector(frame_bits=${frame_bits}, nt=${nt}, constellation='${constellation}',
    nr=${nr}, output='${output}', algorithm='${algorithm}', priors=${priors}, noise=${noise})

documentation: >-
  Detects differential spatial modulation: the order of the antennas and one symbol for each carry
  the bits of a block, and a reference block opens every frame. It needs no knowledge of the
  channel.


  Output: extrinsic LLRs (positive means 1), the bits of the most likely block, or a
  log-likelihood for each label of each block. Priors adds an input of LLRs.


  Noise: the complex noise variance. With 0 it is estimated from each frame.


  Frame Bits: the bits of a frame, padded with zeros to whole blocks. With a Scheme variable,
  scheme.coded_bits(0) is the source's and scheme.coded_bits(1) the relay's.

file_format: 1
