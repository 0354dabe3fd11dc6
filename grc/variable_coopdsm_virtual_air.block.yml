# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_coopdsm_virtual_air
label: Virtual Air
category: '[CoopDSM]/Radios'
flags: [show_id, python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'scheme', locals(), 'part') }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'snr_db', locals()) }
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'sample_rate', locals()) }
- id: frequency
  label: Frequency
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'frequency', locals(), 'none' if frequency else 'part') }
- id: carrier_offset
  label: Carrier Offset
  dtype: real
  default: '0.025'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'carrier_offset', locals()) }
- id: clock_offset
  label: Clock Offset (ppm)
  dtype: real
  default: '20'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'clock_offset', locals()) }
- id: delay
  label: Delay (samples)
  dtype: real
  default: '37.3'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'delay', locals(), 'part') }
- id: dc_offset
  label: DC Offset
  dtype: real
  default: '3'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'dc_offset', locals(), 'part') }
- id: overflow_rate
  label: Overflow Rate
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'overflow_rate', locals(), 'none' if overflow_rate else 'part') }
- id: loss_rate
  label: Loss Rate
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'loss_rate', locals(), 'none' if loss_rate else 'part') }
- id: latency
  label: Latency (s)
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'latency', locals(), 'none' if latency else 'part') }
- id: fading
  label: Fading
  dtype: enum
  default: default
  options: [default, frame, awgn]
  option_labels: [Default, Per burst, None (AWGN)]
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'fading', locals(), 'part' if fading == 'default' else 'none') }
- id: rice_k
  label: Rice K (dB)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'rice_k', locals(), 'part' if rice_k is None else 'none') }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'doppler', locals(), 'part' if doppler is None else 'none') }
- id: sr_gain
  label: Gain to Relay (dB)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'sr_gain', locals(), 'part' if sr_gain is None else 'none') }
- id: rd_gain
  label: Gain from Relay (dB)
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'rd_gain', locals(), 'part' if rd_gain is None else 'none') }
- id: relay_position
  label: Relay Position
  dtype: raw
  default: None
  hide: ${ 'part' if relay_position is None else 'none' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'seed', locals(), 'part' if seed is None else 'none') }
- id: delay_spread
  label: Delay Spread (symbols)
  category: Multipath
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'delay_spread', locals(), 'none' if delay_spread else 'part') }
- id: taps
  label: Taps (symbols, dB)
  category: Multipath
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'taps', locals(), 'part' if taps is None else 'none') }
- id: correlation
  label: Antenna Correlation
  category: Multipath
  dtype: raw
  default: None
  hide: ${ 'part' if correlation is None else 'none' }
- id: rx_correlation
  label: Receive Correlation
  category: Multipath
  dtype: raw
  default: None
  hide: ${ 'part' if rx_correlation is None else 'none' }
- id: channel_file
  label: Channel File
  category: Multipath
  dtype: file_open
  hide: ${ 'none' if channel_file else 'part' }
- id: spurs
  label: Spurs (frequency, dB)
  category: Interference
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'spurs', locals(), 'part' if spurs is None else 'none') }
- id: packets
  label: Packets (dB, share, symbols)
  category: Interference
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'packets', locals(), 'part' if packets is None else 'none') }
- id: neighbour
  label: Neighbour (dB)
  category: Interference
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'neighbour', locals(), 'part' if neighbour is None else 'none') }
- id: phase_noise
  label: Phase Noise (linewidth)
  category: Front End
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'phase_noise', locals(), 'none' if phase_noise else 'part') }
- id: iq_imbalance
  label: IQ Imbalance (dB, degrees)
  category: Front End
  dtype: raw
  default: None
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'iq_imbalance', locals(), 'part' if iq_imbalance is None else 'none') }
- id: swap_iq
  label: Swap I and Q
  category: Front End
  dtype: bool
  default: 'False'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'swap_iq', locals(), 'none' if swap_iq else 'part') }
- id: compression
  label: Compression (dB)
  category: Front End
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'compression', locals(), 'none' if compression else 'part') }
- id: antenna_skew
  label: Antenna Skew (samples)
  category: Front End
  dtype: real
  default: '0'
  hide: ${ coopdsm._grc.field(coopdsm.virtual_air, 'antenna_skew', locals(), 'none' if antenna_skew else 'part') }

value: ${ coopdsm._grc.air(coopdsm.virtual_air, locals()) }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.virtual_air, locals()) }

templates:
  imports: from gnuradio import coopdsm
  var_make: >-
    self.${id} = ${id} = coopdsm.virtual_air(scheme=${scheme}, snr_db=${snr_db},
    sample_rate=${sample_rate}, frequency=${frequency}, carrier_offset=${carrier_offset},
    clock_offset=${clock_offset}, delay=${delay}, dc_offset=${dc_offset},
    overflow_rate=${overflow_rate}, loss_rate=${loss_rate}, latency=${latency},
    fading=${None if fading == 'default' else repr(str(fading))}, rice_k=${rice_k},
    doppler=${doppler}, sr_gain=${sr_gain}, rd_gain=${rd_gain}, seed=${seed},
    relay_position=${relay_position}, correlation=${correlation},
    rx_correlation=${rx_correlation}, channel_file=${channel_file} or None,
    delay_spread=${delay_spread}, taps=${taps}, spurs=${spurs}, packets=${packets},
    neighbour=${neighbour}, phase_noise=${phase_noise}, iq_imbalance=${iq_imbalance},
    swap_iq=${swap_iq}, compression=${compression}, antenna_skew=${antenna_skew})
  callbacks:
  - set_snr_db(${snr_db})
  - "set(**{'carrier_offset': ${carrier_offset}})"
  - "set(**{'clock_offset': ${clock_offset}})"
  - "set(**{'delay': ${delay}})"
  - "set(**{'dc_offset': ${dc_offset}})"
  - "set(**{'overflow_rate': ${overflow_rate}})"
  - "set(**{'loss_rate': ${loss_rate}})"
  - "set(**{'latency': ${latency}})"
  - "set(**{'rice_k': ${rice_k}})"
  - "set(**{'doppler': ${doppler}})"
  - "set(**{'sr_gain': ${sr_gain}})"
  - "set(**{'rd_gain': ${rd_gain}})"
  - "set(**{'relay_position': ${relay_position}})"
  - "set(**{'correlation': ${correlation}})"
  - "set(**{'rx_correlation': ${rx_correlation}})"
  - "set(**{'delay_spread': ${delay_spread}})"
  - "set(**{'taps': ${taps}})"
  - "set(**{'spurs': ${spurs}})"
  - "set(**{'packets': ${packets}})"
  - "set(**{'neighbour': ${neighbour}})"
  - "set(**{'phase_noise': ${phase_noise}})"
  - "set(**{'iq_imbalance': ${iq_imbalance}})"
  - "set(**{'swap_iq': ${swap_iq}})"
  - "set(**{'compression': ${compression}})"
  - "set(**{'antenna_skew': ${antenna_skew}})"

documentation: >-
  Joins the Virtual Radio Sinks and Sources of one link, each with a clock of its own. Give it the
  ID 'air', which they expect. Set the nodes' Real Time to No: virtual time runs as fast as the data
  comes, so throttle the bytes.


  SNR: Es/N0 per receive antenna on the direct link. The gains count from it; a Gain to Relay of
  None is the scheme's default link. Relay Position sets both gains in their place. All of these,
  Rice K, Doppler and every impairment can be moved while the flowgraph runs.


  Carrier Offset, over the symbol rate, and Clock Offset are the source's. The first relay is off as
  far the other way. DC Offset is over the noise's amplitude.


  Overflow Rate: the chance of an overflow within 1024 samples. Loss Rate: the chance that a burst
  misses a receiver. Latency: the time that a burst needs to reach a relay's radio.


  Multipath: an RMS Delay Spread with an exponential profile, or Taps such as [(0, 0), (2.5, -6)].
  Antenna Correlation, from 0 to 1, is that of neighbours at both ends, unless Receive Correlation
  differs. Channel File: a .npy file of measured matrices, of which each burst draws one.


  Interference: levels are in dB over the source's signal, and frequencies over the symbol rate.
  Spurs: [(0.13, 20)]. Packets: (20, 0.05, 50) are 20 dB up, for 5 % of the time, 50 symbols long.


  Front End: Phase Noise is each oscillator's linewidth over the symbol rate. IQ Imbalance is a pair
  such as (0.5, 3). Compression is the gain that the amplifiers lose at a burst's RMS level.

file_format: 1
