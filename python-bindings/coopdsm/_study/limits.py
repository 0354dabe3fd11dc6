# SPDX-License-Identifier: GPL-3.0-or-later
"""The outage limits that belong under measured curves."""

from typing import Any, Optional, Sequence, Union

from .. import _core
from .._curve import Curve, Family, is_limit
from .._settings import LINK_SETTINGS, keyword
from .study import outage
from .variation import SCHEME_KEYWORDS

EFFORT: dict[str, Any] = {"outages": 400, "max_frames": 100_000}
LOWEST_RATE, HIGHEST_RATE = 2e-4, 0.5
# These shape the code, and have no effect on its limit. They may name a file that has since gone.
IRRELEVANT = ("interleaver", "interleaver_seed")


def setup_of(settings: dict[str, str]) -> tuple[_core.Scheme, dict[str, Any]]:
    if "scheme" not in settings:
        raise ValueError("outage: a curve has lost its settings, so its limit is not known")
    scheme = {name: settings[name] for name in SCHEME_KEYWORDS
              if name in settings and name not in IRRELEVANT}
    link = {name: settings[name] for name in map(keyword, LINK_SETTINGS) if name in settings}
    return _core.Scheme(**scheme), link


def identity(curve: Curve) -> str:
    """Curves share a limit if they send about as many bits a symbol over the same links."""
    scheme, link = setup_of(curve.settings)
    modem = {name: value for name, value in scheme.modem().items() if name != "algorithm"}
    rates = [round(scheme.symbols(s) / scheme.info_bits, 1) for s in range(scheme.relays + 1)]
    return str((modem, rates, scheme.users, scheme.settings.get("forward"), {**link, "seed": ""}))


def limit_under(curves: Sequence[Curve]) -> Curve:
    """In steps of 1 dB, over the error rates that the curves span, as far as that is quick."""
    scheme, link = setup_of(curves[0].settings)
    rates = [point.fer or point.fer_high for curve in curves for point in curve.points]
    levels = [point.snr_db for curve in curves for point in curve.points]
    limit: Curve = outage(scheme, round(min(levels)), **EFFORT, **link)
    points = limit.points
    while points[0].fer < min(max(rates), HIGHEST_RATE) and points[0].snr_db > min(levels) - 30:
        points[:0] = outage(scheme, points[0].snr_db - 1, **EFFORT, **link).points
    while points[-1].fer > max(min(rates), LOWEST_RATE) and points[-1].snr_db < max(levels):
        points += outage(scheme, points[-1].snr_db + 1, **EFFORT, **link).points
    above = sum(point.fer > max(min(rates), LOWEST_RATE) for point in points)
    return Curve(limit.settings, [point for point in points[:above + 1] if point.frame_errors])


def curve_limits(items: Sequence[Union[Curve, Family]]) -> list[Curve]:
    alike: dict[str, list[Curve]] = {}
    for item in items:
        for curve in item.curves if isinstance(item, Family) else [item]:
            if not is_limit(curve.settings):
                alike.setdefault(identity(curve), []).append(curve)
    return [limit_under(curves) for curves in alike.values()]


def family_limit(family: Family, target: Optional[float]) -> Family:
    """At the family's own SNRs, or on either side of a target."""
    def limit(curve: Curve) -> Any:
        scheme, link = setup_of(curve.settings)
        return outage(scheme, None if target else curve["snr_db"], target=target, **EFFORT, **link)

    return Family(family.name, family.values, [limit(curve) for curve in family])
