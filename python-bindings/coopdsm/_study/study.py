# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep for each value of a setting, or a single one."""

import contextlib
import functools
from typing import Any, Callable, Optional, Union

from .. import _core
from .._curve import Curve, Family, Point
from .._settings import Decibels, FilePath, checked_count, checked_scheme, keyword
from .experiment import Experiment
from .schedule import MAX_FRAMES, Rule, checked_rate
from .store import Store
from .sweep import Report, Sweep
from .target import measure_target
from .variation import SCHEME_KEYWORDS, Vary, variation_from
from .workers import Threads, thread_count

# A limit is cheap to measure, and should be smoother than the curves beside it.
OUTAGES, OUTAGE_FRAMES = 2000, 200_000

Results = Union[Curve, Family]


def outage_rule(frames: Any, outages: Any, max_frames: Any, target: Any) -> Callable[[int], Rule]:
    checked_rate(target, "target")
    if frames is not None and (outages is not None or max_frames is not None):
        raise ValueError("frames: it fixes the count, so leave out outages and max-frames")
    if frames is None:
        outages = OUTAGES if outages is None else checked_count(outages, "outages", 1, MAX_FRAMES)
        max_frames = OUTAGE_FRAMES if max_frames is None else max_frames
    return lambda bits: Rule.checked(bits, frames, outages, max_frames, None, target)


class Study:
    """`keywords` are settings of every kind, and `rule` takes a scheme's information bits."""

    def __init__(self, keywords: dict[str, Any], snr: Optional[Decibels], ebn0: Optional[Decibels],
                 rule: Callable[[int], Rule], vary: Optional[Vary], outage: bool) -> None:
        self.keywords, self.outage, self.variation = keywords, outage, variation_from(vary)
        self.searches = snr is None and ebn0 is None and rule(1).target is not None
        self.finds_target = rule(1).target is not None and (self.searches or vary is not None)
        experiments = [self.experiment(value) for value in self.variation.values]
        self.sweeps = [Sweep(each, 0 if self.searches else snr, ebn0, rule(each.scheme.info_bits))
                       for each in experiments]
        if len(self.sweeps) > 1 and all(s.settings == self.sweeps[0].settings for s in self.sweeps):
            raise ValueError(f"vary: {self.variation.name} has no effect on "
                             f"{experiments[0].scheme.name} with these settings")

    def experiment(self, value: str) -> Experiment:
        keywords = {**self.keywords, **self.variation.settings(value)}
        scheme = {name: keywords.pop(name) for name in SCHEME_KEYWORDS if name in keywords}
        try:
            return Experiment.checked(_core.Scheme(**scheme), keywords, self.outage)
        except ValueError as error:
            where = f" (with {self.variation.name}={value})" if value else ""
            raise ValueError(f"{error}{where}") from None

    @property
    def outline(self) -> Family:
        """The curves to come, as yet without points."""
        return Family(self.variation.name, list(self.variation.values),
                      [Curve(sweep.settings, []) for sweep in self.sweeps])

    def open(self, path: FilePath, overwrite: bool) -> Store:
        return Store(path, self.outline, overwrite, lambda value: self.experiment(value).settings)

    def run(self, make_workers: Callable[..., Any], store: Optional[Store],
            reporter: Callable[[int], Report]) -> Results:
        """`reporter` takes the index of the sweep that starts."""
        family = self.outline
        for index, (value, sweep) in enumerate(zip(family.values, self.sweeps)):
            parts = make_workers, store.shelf(value) if store else None, reporter(index)
            family.curves[index] = (measure_target(sweep, self.searches, *parts)
                                    if self.finds_target else sweep.run(*parts))
        return family if family.name else family[0]


def _keywords(scheme: _core.Scheme, others: dict[str, Any]) -> dict[str, Any]:
    for name in map(keyword, others):
        if name in SCHEME_KEYWORDS:
            raise ValueError(f"{name.replace('_', '-')}: it is a setting of the scheme, not of the "
                             "link")
    return {**_core.given_settings(checked_scheme(scheme)), **others}


def _run(study: Study, threads: Optional[int], csv: Optional[FilePath], overwrite: bool,
         progress: Optional[Report]) -> Results:
    make_workers = functools.partial(Threads, thread_count(threads))
    with contextlib.ExitStack() as stack:
        store = None if csv is None else stack.enter_context(study.open(csv, overwrite))
        results = study.run(make_workers, store,
                            lambda _: progress or (lambda point, is_final: None))
    return results


def sweep(scheme: _core.Scheme, snr: Optional[Decibels] = None, *, ebn0: Optional[Decibels] = None,
          frames: Optional[int] = None, frame_errors: Optional[int] = None,
          max_frames: Optional[int] = None, target_ber: Optional[float] = None,
          target_fer: Optional[float] = None, vary: Optional[Vary] = None,
          threads: Optional[int] = None, csv: Optional[FilePath] = None, overwrite: bool = False,
          progress: Optional[Callable[[Point, bool], None]] = None, **link: Any) -> Any:
    """Measures error rates as `coopdsm ber` does, and returns a Curve, or with `vary` a Family.

    The other keywords are link settings, level, noise, and the impairments of the level air.
    `vary` is one setting and its values, such as {"receiver": ["paper", "best"]}.
    With a target and no SNRs, it searches for the SNR that meets the target.
    With `csv`, the results are saved as they grow, and the same call continues them.
    progress(point, is_final) is called about ten times a second, and when a point is done.
    """
    def rule(bits: int) -> Rule:
        return Rule.checked(bits, frames, frame_errors, max_frames, target_ber, target_fer)

    study = Study(_keywords(scheme, link), snr, ebn0, rule, vary, False)
    return _run(study, threads, csv, overwrite, progress)


def outage(scheme: _core.Scheme, snr: Optional[Decibels] = None, *, ebn0: Optional[Decibels] = None,
           frames: Optional[int] = None, outages: Optional[int] = None,
           max_frames: Optional[int] = None, target: Optional[float] = None,
           vary: Optional[Vary] = None, threads: Optional[int] = None,
           csv: Optional[FilePath] = None, overwrite: bool = False,
           progress: Optional[Callable[[Point, bool], None]] = None, **link: Any) -> Any:
    """The share of frames that no code could carry, as curve["outage"]. It works as sweep does."""
    study = Study(_keywords(scheme, link), snr, ebn0,
                  outage_rule(frames, outages, max_frames, target), vary, True)
    return _run(study, threads, csv, overwrite, progress)
