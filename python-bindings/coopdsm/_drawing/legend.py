# SPDX-License-Identifier: GPL-3.0-or-later
"""Names for curves, made from the settings in which they differ."""

from typing import Sequence

from .._study.results import ideal_link

MAIN = ("scheme", "modem", "constellation", "nt", "nr", "info_bits", "fading", "forward",
        "correlation", "level", "noise", "snr_db", "ebn0_db")
TELLING = ("interleaver", "receiver", "rd_gain", "rice_k", "doppler")
LAST_RESORT = ("receiver_revision", "release", "fingerprint")
CAPITALS = ("scheme", "modem", "constellation", "rm_construction")
PHRASES = {
    "nt": "$N_t$ = {}", "nr": "$N_r$ = {}", "info_bits": "$K$ = {}", "rm_code": "R({})",
    "interleaver": "{} interleaver", "receiver": "{} receiver", "algorithm": "{}",
    "iterations": "{} iterations", "labelling": "{} labels", "fading": "{} fading",
    "schedule": "{} schedule", "rice_k": "Rice factor {} dB", "rd_gain": "R-D gain {} dB",
    "sr_gain": "S-R gain {} dB", "sr_snr": "S-R at {} dB", "sr_fading": "S-R {} fading",
    "sr_rice_k": "S-R Rice factor {} dB", "forward": "{} relay", "level": "{} level",
    "noise": "{} noise", "snr_db": "$E_s/N_0$ = {} dB", "ebn0_db": "$E_b/N_0$ = {} dB",
    "antennas": "{0} x {0}", "relay_position": "relay at {}", "varied": "{}",
}
AXES = {
    "nt": "Transmit antennas", "nr": "Receive antennas", "antennas": "Antennas at each end",
    "info_bits": "Information bits $K$", "doppler": "Doppler frequency over the symbol rate",
    "relay_position": "Relay position, from source (0) to destination (1)",
    "rice_k": "Rice factor (dB)", "sr_snr": "Source-relay $E_s/N_0$ (dB)",
    "sr_gain": "Source-relay gain (dB)", "rd_gain": "Relay-destination gain (dB)",
    "correlation": "Correlation of neighbouring antennas", "delay_spread": "Delay spread (symbols)",
}
WORDING = {"S-R at ideal dB": "ideal S-R link", "repeat relay": "repeating relay",
           "amplify relay": "amplifying relay", "awgn fading": "AWGN", "16QAM": "16-QAM",
           "S-R awgn fading": "S-R AWGN", "SINGLE": "one antenna",
           "cmi interleaver": "code-matched interleaver", "1 iterations": "1 iteration",
           "s-random interleaver": "S-random interleaver"}


def phrase(name: str, value: str) -> str:
    if name.endswith("_gain") and value.replace(".", "").lstrip("-").isdigit():
        value = f"{float(value):.3g}"
    pattern = PHRASES.get(name, name.replace("_", " ") + " {}")
    value = value if name == "varied" else value.replace("$", r"\$")
    text = value.upper() if name in CAPITALS else pattern.format(value)
    return WORDING.get(text, text)


def axis_name(name: str) -> str:
    return AXES.get(name, name.replace("_", " ").capitalize())


def ideal_links(all_settings: Sequence[dict[str, str]]) -> set[str]:
    """Of the curves that have such a link at all. An empty one stands for a real link."""
    return {ideal_link(each) for each in all_settings if "sr_snr" in each or "sr_gain" in each}


def telling_names(all_settings: Sequence[dict[str, str]]) -> list[str]:
    """The main settings that differ, and of the others those that tell more curves apart.

    That leaves out the many defaults that come with a scheme or a receiver.
    """
    def kinds(names: list[str]) -> int:
        return len({tuple(settings.get(name) for name in names) for settings in all_settings})

    names = dict.fromkeys(name for settings in all_settings for name in settings)
    chosen: list[str] = []
    for name in sorted(names, key=lambda name: (name in LAST_RESORT) - (name == "varied")):
        values = {settings[name] for settings in all_settings if name in settings}
        # What changes along with a varied setting says nothing more.
        stressed = name in MAIN + TELLING and len(values) > 1 and "varied" not in chosen
        if kinds([*chosen, name]) > kinds(chosen) or stressed:
            chosen.append(name)
    if len(ideal_links(all_settings)) > 1 and not {"sr_snr", "varied"} & set(chosen):
        chosen.append("sr_snr")
    return chosen


def legend(all_settings: Sequence[dict[str, str]]) -> list[str]:
    names = telling_names(all_settings) or ["scheme"]
    return [", ".join(phrase(name, settings[name]) for name in names if name in settings)
            for settings in all_settings]


def caption(all_settings: Sequence[dict[str, str]]) -> str:
    """The main settings that all the curves share."""
    first = all_settings[0]
    names = [name for name in MAIN if name != "modem" or first.get(name) != "single"]
    shared = [phrase(name, first[name]) for name in names
              if name in first and all(s.get(name) == first[name] for s in all_settings)]
    links = ideal_links(all_settings)
    return ", ".join(shared + (list(links) if len(links) == 1 and "" not in links else []))
