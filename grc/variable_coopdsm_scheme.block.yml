# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_coopdsm_scheme
label: Scheme
category: '[CoopDSM]'
flags: [show_id, python]

parameters:
- id: scheme
  label: Scheme
  dtype: enum
  default: gdmtc
  options: [uncoded, tc, gdmtc, dtc, rmc, drmc, tcm, ttcm, dttcm, rsc-sp, dtc-sp,
    scc, dscc, mlpcc]
  option_labels:
  - 'uncoded: the modem alone'
  - 'tc: turbo code'
  - 'gdmtc: turbo code with relays'
  - 'dtc: distributed turbo code, one relay'
  - 'rmc: Reed-Muller code'
  - 'drmc: Reed-Muller code with a relay'
  - 'tcm: trellis coded 8PSK'
  - 'ttcm: turbo trellis coded 8PSK'
  - 'dttcm: turbo trellis code with a relay'
  - 'rsc-sp: two users, sphere packing'
  - 'dtc-sp: two users that exchange data'
  - 'scc: serial code matched to DSM'
  - 'dscc: that code with relays'
  - 'mlpcc: polar code with a relay'
- id: modem
  label: Modem
  dtype: enum
  default: default
  options: [default, dsm, sm, single, sp]
  option_labels: [Default, Differential spatial (DSM), Spatial (SM), Single antenna, Sphere packing]
  hide: ${ coopdsm._grc.setting('modem', locals()) }
- id: nt
  label: Transmit Antennas
  dtype: enum
  default: default
  options: [default, '1', '2', '3', '4', '5', '6', '7', '8', '16']
  option_labels: [Default, '1', '2', '3', '4', '5', '6', '7', '8', '16']
  hide: ${ coopdsm._grc.setting('nt', locals()) }
- id: nr
  label: Receive Antennas
  dtype: enum
  default: default
  options: [default, '1', '2', '3', '4', '5', '6', '7', '8']
  option_labels: [Default, '1', '2', '3', '4', '5', '6', '7', '8']
  hide: ${ coopdsm._grc.setting('nr', locals()) }
- id: constellation
  label: Constellation
  dtype: enum
  default: default
  options: [default, bpsk, qpsk, 8psk, 16psk, 16qam]
  option_labels: [Default, BPSK, QPSK, 8PSK, 16PSK, 16-QAM]
  hide: ${ coopdsm._grc.setting('constellation', locals()) }
- id: labelling
  label: Labelling
  dtype: enum
  default: default
  options: [default, gray, anti-gray, natural]
  option_labels: [Default, Gray, Anti-Gray, Natural]
  hide: ${ coopdsm._grc.setting('labelling', locals()) }
- id: info_bits
  label: Information Bits
  dtype: raw
  hide: ${ coopdsm._grc.setting('info_bits', locals()) }
- id: relays
  label: Relays
  dtype: enum
  default: default
  options: [default, '1', '2', '3']
  option_labels: [Default, '1', '2', '3']
  hide: ${ coopdsm._grc.setting('relays', locals()) }
- id: forward
  label: Baseline Relay
  dtype: enum
  default: default
  options: [default, repeat, amplify]
  option_labels: [None, Decode and repeat, Amplify]
  hide: ${ coopdsm._grc.setting('forward', locals()) }
- id: outer_code
  label: Outer Code
  category: Code
  dtype: enum
  default: default
  options: [default, chain, rsc, irregular, strong]
  option_labels: [Default, Chain, Recursive, Irregular, Strong]
  hide: ${ coopdsm._grc.setting('outer_code', locals()) }
- id: interleaver
  label: Interleaver
  category: Code
  dtype: string
  default: default
  options: [default, cmi, s-random, random]
  option_labels: [Default, Code-matched, S-random, Random]
  hide: ${ coopdsm._grc.setting('interleaver', locals()) }
- id: interleaver_seed
  label: Interleaver Seed
  category: Code
  dtype: raw
  hide: ${ coopdsm._grc.setting('interleaver_seed', locals()) }
- id: polynomials
  label: Polynomials (octal)
  category: Code
  dtype: string
  hide: ${ coopdsm._grc.setting('polynomials', locals()) }
- id: puncture
  label: Puncture
  category: Code
  dtype: enum
  default: default
  options: [default, 'on', 'off']
  option_labels: [Default, 'Yes', 'No']
  hide: ${ coopdsm._grc.setting('puncture', locals()) }
- id: rm_code
  label: Reed-Muller r,n
  category: Code
  dtype: string
  hide: ${ coopdsm._grc.setting('rm_code', locals()) }
- id: rm_construction
  label: Construction
  category: Code
  dtype: enum
  default: default
  options: [default, kp, cp]
  option_labels: [Default, Kronecker, Classical]
  hide: ${ coopdsm._grc.setting('rm_construction', locals()) }
- id: rm_selection
  label: Bit Selection
  category: Code
  dtype: string
  default: default
  options: [default, best, best-map, random]
  option_labels: [Default, Best, Best linear map, Random]
  hide: ${ coopdsm._grc.setting('rm_selection', locals()) }
- id: receiver
  label: Receiver
  dtype: enum
  default: default
  options: [default, paper, fast, best]
  option_labels: [Default, Paper, Fast, Best]
  hide: ${ coopdsm._grc.setting('receiver', locals()) }
- id: relay
  label: Relay Forwards
  dtype: enum
  default: default
  options: [default, always, crc]
  option_labels: [Default, Always, If the CRC holds]
  hide: ${ coopdsm._grc.setting('relay', locals()) }
- id: algorithm
  label: Algorithm
  category: Receiver
  dtype: enum
  default: default
  options: [default, log-map, max-log, hard]
  option_labels: [Default, Log-MAP, Max-log, Hard]
  hide: ${ coopdsm._grc.setting('algorithm', locals()) }
- id: schedule
  label: Schedule
  category: Receiver
  dtype: enum
  default: default
  options: [default, parallel, serial]
  option_labels: [Default, Parallel, Serial]
  hide: ${ coopdsm._grc.setting('schedule', locals()) }
- id: iterations
  label: Iterations
  category: Receiver
  dtype: raw
  hide: ${ coopdsm._grc.setting('iterations', locals()) }
- id: inner_iterations
  label: Inner Iterations
  category: Receiver
  dtype: raw
  hide: ${ coopdsm._grc.setting('inner_iterations', locals()) }
- id: relay_iterations
  label: Relay Iterations
  category: Receiver
  dtype: raw
  hide: ${ coopdsm._grc.setting('relay_iterations', locals()) }
- id: early_stop
  label: Early Stop
  category: Receiver
  dtype: enum
  default: default
  options: [default, 'on', 'off']
  option_labels: [Default, 'Yes', 'No']
  hide: ${ coopdsm._grc.setting('early_stop', locals()) }

value: ${ coopdsm._grc.scheme(locals()) }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.Scheme, locals()) }

templates:
  imports: from gnuradio import coopdsm
  var_make: |-
    <%
    choices = ['modem', 'nt', 'nr', 'constellation', 'labelling', 'relays', 'puncture',
        'rm_construction', 'receiver', 'relay', 'algorithm', 'schedule', 'early_stop', 'forward',
        'outer_code']
    typed = ['info_bits', 'interleaver', 'interleaver_seed', 'polynomials', 'rm_code',
        'rm_selection', 'iterations', 'inner_iterations', 'relay_iterations']
    values = [(name, str(context[name])) for name in choices]
    values = [(name, text if text.isdigit() else repr(text)) for name, text in values]
    values += [(name, str(context[name])) for name in typed]
    unset = ('', repr(''), repr('default'))
    # GRC would take a bare keyword for the variable of the same name, and find a loop.
    keywords = ', '.join('%r: %s' % pair for pair in values if pair[1] not in unset)
    keywords = keywords and ', **{%s}' % keywords
    %>self.${id} = ${id} = coopdsm.Scheme('${scheme}'${keywords})

documentation: >-
  A code and a modem, with everything that the blocks of a link must agree on. They look for the
  ID 'scheme', which the first Scheme block takes by itself.


  A field that is left at its default takes the setting of the scheme's paper, and shows it.
  Fields that the scheme has no use for are hidden.


  Receiver: Paper is the published algorithm, Fast the real-time one, and Best the one with the
  fewest errors.


  Interleaver also takes the path of a file of indices. Polynomials are octal, feedback first:
  7,5. Bit Selection also takes a list: 4,7,9,10,11.

file_format: 1
