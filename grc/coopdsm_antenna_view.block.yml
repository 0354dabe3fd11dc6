# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_antenna_view
label: Antenna View
category: '[CoopDSM]/Views'
flags: [python, need_qt_gui]

parameters:
- id: scheme
  label: Scheme
  dtype: raw
  default: scheme
  hide: part
- id: title
  label: Title
  dtype: string
  default: Transmit antennas
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

# GRC sizes a new block's ports before it runs the block's imports.
inputs:
- label: in
  domain: stream
  dtype: complex
  vlen: ${ __import__('gnuradio.coopdsm').coopdsm._grc.link_size(scheme, 'sent') }

templates:
  imports: from gnuradio import coopdsm
  make: |-
    coopdsm.antenna_view(scheme=${scheme}, title=${title})
    self._${id}_win = self.${id}.widget
    ${gui_hint() % ("self._%s_win" % id)}

documentation: >-
  Shows which antenna sends in each of a run of symbols, with the symbol's phase as a pointer.
  Connect the output of a Source, a Relay or a Mapper.

file_format: 1
