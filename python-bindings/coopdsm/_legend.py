# SPDX-License-Identifier: GPL-3.0-or-later
"""Names for curves, made from the settings in which they differ."""

from typing import Sequence

MAIN = ("scheme", "modem", "constellation", "nt", "nr", "info_bits", "fading")
TELLING = ("interleaver", "receiver", "rd_gain", "rice_k", "doppler")
LAST_RESORT = ("receiver_revision", "release", "fingerprint")
CAPITALS = ("scheme", "modem", "constellation", "rm_construction")
PHRASES = {
    "nt": "$N_t$ = {}", "nr": "$N_r$ = {}", "info_bits": "$K$ = {}", "rm_code": "R({})",
    "interleaver": "{} interleaver", "receiver": "{} receiver", "algorithm": "{}",
    "iterations": "{} iterations", "labelling": "{} labels", "fading": "{} fading",
    "schedule": "{} schedule", "rice_k": "Rice factor {} dB", "rd_gain": "R-D gain {} dB",
    "sr_gain": "S-R gain {} dB", "sr_snr": "S-R at {} dB", "sr_fading": "S-R {} fading",
    "sr_rice_k": "S-R Rice factor {} dB",
}
WORDING = {"S-R at ideal dB": "ideal S-R link", "awgn fading": "AWGN", "16QAM": "16-QAM",
           "S-R awgn fading": "S-R AWGN", "SINGLE": "one antenna",
           "cmi interleaver": "code-matched interleaver", "1 iterations": "1 iteration",
           "s-random interleaver": "S-random interleaver"}


def phrase(name: str, value: str) -> str:
    if name.endswith("_gain") and value.replace(".", "").lstrip("-").isdigit():
        value = f"{float(value):.3g}"
    pattern = PHRASES.get(name, name.replace("_", " ") + " {}")
    text = value.upper() if name in CAPITALS else pattern.format(value.replace("$", r"\$"))
    return WORDING.get(text, text)


def telling_names(all_settings: Sequence[dict[str, str]]) -> list[str]:
    """The main settings that differ, and of the others those that tell more curves apart.

    That leaves out the many defaults that come with a scheme or a receiver.
    """
    def kinds(names: list[str]) -> int:
        return len({tuple(settings.get(name) for name in names) for settings in all_settings})

    names = dict.fromkeys(name for settings in all_settings for name in settings)
    chosen: list[str] = []
    for name in sorted(names, key=lambda name: name in LAST_RESORT):
        values = {settings[name] for settings in all_settings if name in settings}
        if kinds([*chosen, name]) > kinds(chosen) or (name in MAIN + TELLING and len(values) > 1):
            chosen.append(name)
    return chosen


def legend(all_settings: Sequence[dict[str, str]]) -> list[str]:
    names = telling_names(all_settings) or ["scheme"]
    return [", ".join(phrase(name, settings[name]) for name in names if name in settings)
            for settings in all_settings]


def caption(all_settings: Sequence[dict[str, str]]) -> str:
    """The main settings that all the curves share."""
    first = all_settings[0]
    names = [name for name in MAIN if name != "modem" or first.get(name) != "single"]
    return ", ".join(phrase(name, first[name]) for name in names
                     if name in first and all(s.get(name) == first[name] for s in all_settings))
