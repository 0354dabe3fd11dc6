# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_frame_view
label: Frame View
category: '[CoopDSM]/Views'
flags: [python, need_qt_gui]

parameters:
- id: title
  label: Title
  dtype: string
  default: Frames
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- id: report
  domain: message

templates:
  imports: from gnuradio import coopdsm
  make: |-
    coopdsm.frame_view(title=${title})
    self._${id}_win = self.${id}.widget
    ${gui_hint() % ("self._%s_win" % id)}

documentation: >-
  Shows a square for each of the last frames: green if it came directly, blue if it needed a
  relay, and red if it was lost. Connect the port 'report' of a Destination, a Base Station or a
  Radio Destination.

file_format: 1
