# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_picture_view
label: Picture View
category: '[CoopDSM]/Views'
flags: [python, need_qt_gui]

parameters:
- id: title
  label: Title
  dtype: string
  default: Picture
- id: width
  label: Width
  dtype: int
  default: '192'
  hide: part
- id: height
  label: Height
  dtype: int
  default: '128'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- label: in
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import coopdsm
  make: |-
    coopdsm.picture_view(width=${width}, height=${height}, title=${title})
    self._${id}_win = self.${id}.widget
    ${gui_hint() % ("self._%s_win" % id)}

documentation: >-
  Shows a stream of bytes as a picture: row by row, with a byte each for red, green and blue. Set
  the destination's Fill Gaps With, or a lost frame shifts all that follows.

file_format: 1
