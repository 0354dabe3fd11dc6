# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_slot_view
label: Slot View
category: '[CoopDSM]/Views'
flags: [python, need_qt_gui]

parameters:
- id: title
  label: Title
  dtype: string
  default: Slots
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
    coopdsm.slot_view(title=${title})
    self._${id}_win = self.${id}.widget
    ${gui_hint() % ("self._%s_win" % id)}

documentation: >-
  Shows the time slots of the last frames as the destination heard them. Each is a bar in its
  sender's colour, as high as its SNR, and a sender that kept silent leaves a gap. With the
  protocols Pipelined and ARQ, frames that came in the same bursts share a column, which has their
  number on top and only the slots that they needed. ×2 marks a part that came twice.
  Connect the port 'report' of a Destination or a Radio Destination.

file_format: 1
