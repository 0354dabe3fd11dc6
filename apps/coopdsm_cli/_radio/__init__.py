# SPDX-License-Identifier: GPL-3.0-or-later
"""What source, relay and destination have in common."""
