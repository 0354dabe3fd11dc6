# SPDX-License-Identifier: GPL-3.0-or-later
"""The addresses that --input and --output take in place of a file."""

import re
import socket
from typing import Any, NamedTuple


class Address(NamedTuple):
    family: int
    place: Any

    def open(self) -> socket.socket:
        return socket.socket(self.family, socket.SOCK_DGRAM)


def is_udp(word: str) -> bool:
    return word.lower().startswith("udp:")


def resolve(option: str, word: str) -> Address:
    """Without a host, it is this computer alone."""
    match = re.fullmatch(r"udp:(?://)?(?:\[?(.*?)\]?:)?(\d+)", word, re.IGNORECASE)
    if not match or not 0 < int(match[2]) < 65536:
        raise ValueError(f"{option}: give udp:PORT or udp:HOST:PORT, not {word}")
    try:
        found = socket.getaddrinfo(match[1] or "127.0.0.1", match[2], type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError):
        raise ValueError(f"{option}: the host {match[1]} is not known") from None
    # Most programs listen on IPv4 alone, also where a name has both kinds of address.
    family, *_, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return Address(family, place)
