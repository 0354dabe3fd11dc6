# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands ber, outage and reproduce are made of."""
