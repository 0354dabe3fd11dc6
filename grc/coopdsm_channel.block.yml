# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_channel
label: Link Channel
category: '[CoopDSM]/Channels'
flags: [python]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: path
  label: Path
  dtype: enum
  default: direct
  options: [direct, to-relay, from-relay, exchange]
  option_labels: [Direct, To relay, From relay, Between users]
- id: _senders
  label: Senders
  dtype: enum
  default: '1'
  options: ['1', '2']
  option_labels: [The source, Two users]
  hide: ${ 'all' if path != 'direct' else 'part' if _senders == '1' else 'none' }
- id: index
  label: Relay or User
  dtype: int
  default: '1'
  options: [0, 1, 2, 3]
  hide: ${ 'all' if path == 'direct' else 'part' if index == 1 and path != 'exchange' else 'none' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '10'
- id: relay_position
  label: Relay Position
  dtype: raw
  default: None
  hide: ${ 'all' if 'relay' not in path else 'part' if relay_position is None else 'none' }
- id: frame
  label: Frame
  dtype: enum
  default: sender
  options: [sender, packet, codeword]
  option_labels: [The sender's, Packet (nodes), Codeword (parts)]
  hide: part
- id: fading
  label: Fading
  dtype: enum
  default: default
  options: [default, frame, symbol, awgn]
  option_labels: [The scheme's, Per frame, Per symbol, None (AWGN)]
  hide: ${ 'part' if fading == 'default' else 'none' }
- id: rice_k
  label: Rice K (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if rice_k is None else 'none' }
- id: doppler
  label: Doppler
  dtype: raw
  default: None
  hide: ${ 'part' if doppler is None else 'none' }
- id: correlation
  label: Correlation
  dtype: raw
  default: None
  hide: ${ 'part' if correlation is None else 'none' }
- id: rx_correlation
  label: Receive Correlation
  dtype: raw
  default: None
  hide: ${ 'part' if rx_correlation is None else 'none' }
- id: channel_file
  label: Channel File
  dtype: file_open
  hide: ${ 'none' if channel_file else 'part' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ 'part' if seed is None else 'none' }
- id: wiring
  label: Wiring
  dtype: enum
  default: link
  options: [link]
  hide: all

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  vlen: ${ 1 if path == 'exchange' else __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }
  multiplicity: ${ int(_senders) if path == 'direct' else 1 }

outputs:
- label: out
  domain: stream
  dtype: complex
  vlen: ${ 2 if path == 'exchange' else __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'received') }

asserts:
- ${ coopdsm._grc.accepts(coopdsm.link_channel, locals()) }

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.link_channel(scheme=${scheme}, path='${path}', index=${index}, snr_db=${snr_db},
    relay_position=${relay_position}, frame='${frame}',
    fading=${None if fading == 'default' else repr(str(fading))}, rice_k=${rice_k},
    doppler=${doppler}, seed=${seed}, wiring='link',
    correlation=${correlation}, rx_correlation=${rx_correlation},
    channel_file=${channel_file} or None)
  callbacks:
  - set_snr_db(${snr_db})
  - set_relay_position(${relay_position})
  - set_rice_k(${rice_k})
  - set_doppler(${doppler})
  - set_correlation(${correlation})
  - set_rx_correlation(${rx_correlation})

documentation: >-
  A flat-fading channel, y = H x + n, on one path of the scheme. One wire carries all antennas of a
  link, and H if the modem needs it, so the ports stay the same whatever the Scheme block says.


  Path: Direct leads from the source to the destination, or from two users to the base station.
  Relay or User is the relay at one end of the path, or the user that sends.


  SNR: Es/N0 per receive antenna. float('inf') adds no noise.


  Relay Position: the relay's place x between the source (0) and the destination (1). SNR is then
  that of the direct path, and this path adds its gain, 1/x^2 to the relay or 1/(1-x)^2 from it.


  Rice K: the power of the line of sight over that of the scattered paths, in dB. None gives
  Rayleigh fading. It can change while the flowgraph runs.


  Doppler: the Doppler frequency over the symbol rate, for Per frame fading. It can change while the
  flowgraph runs.


  Seed: None is 1, so every run has the same fading and noise, and 'random' draws new ones. The
  paths of one scheme are independent of each other, also with equal seeds.


  Correlation: that of neighbouring antennas, from 0 to 1, at both ends. It can change while the
  flowgraph runs.


  Receive Correlation: that of the receiving end, if it differs. It can change too.


  Channel File: a .npy file of measured matrices H[...][rx][tx], of which each frame draws one.

file_format: 1
