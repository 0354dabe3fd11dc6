# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_error_rate_view
label: Error-Rate View
category: '[CoopDSM]/Views'
flags: [python, need_qt_gui]

parameters:
- id: title
  label: Title
  dtype: string
  default: Frames lost
- id: names
  label: Names
  dtype: raw
  default: "['With the relay', 'Without']"
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- label: in
  domain: stream
  dtype: float
  multiplicity: ${ len(names or [0]) }

templates:
  imports: from gnuradio import coopdsm
  make: |-
    coopdsm.error_rate_view(names=${names}, title=${title})
    self._${id}_win = self.${id}.widget
    ${gui_hint() % ("self._%s_win" % id)}

documentation: >-
  Draws error rates over the last 30 seconds on a logarithmic scale, with an input for each of the
  Names. Connect the FER outputs of a node, or those of an Error-Rate Counter. A rate of 0 is
  drawn on the bottom line.

file_format: 1
