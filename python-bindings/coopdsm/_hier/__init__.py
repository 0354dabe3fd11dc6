# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks written in Python. NAME.py defines NAME, which becomes coopdsm.NAME."""
