# SPDX-License-Identifier: GPL-3.0-or-later
id: coopdsm_picture_source
label: Picture Source
category: '[CoopDSM]/Views'
flags: [python]

parameters:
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

outputs:
- label: out
  domain: stream
  dtype: byte

templates:
  imports: from gnuradio import coopdsm
  make: >-
    coopdsm.picture_source(width=${width}, height=${height})

documentation: >-
  Draws a landscape, and gives it over and over as bytes for a Picture View of the same size. Put
  a Throttle behind it, unless a radio sets the pace.

file_format: 1
