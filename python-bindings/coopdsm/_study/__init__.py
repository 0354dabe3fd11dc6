# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo studies: what is simulated, how the work is shared, and where results are kept."""
