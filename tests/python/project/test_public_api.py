# SPDX-License-Identifier: GPL-3.0-or-later
"""What is public stays, and nothing becomes public by accident."""

import re
import subprocess

import public_api
from gnuradio import coopdsm


def test_the_listing_is_whole_and_every_entry_still_holds():
    promised, current = public_api.promised(), public_api.current()
    assert not sorted(promised - current), "these have changed or gone, which breaks users' code"
    assert not sorted(current - promised), (
        "if these are to stay for good, add them: ./run python tests/python/public_api.py")


def test_the_library_exports_what_its_headers_declare_and_no_more(build):
    exported = subprocess.check_output(["nm", "-Dj", "--defined-only", build / "lib/libcoopdsm.so"],
                                       text=True).split()
    assert set(exported) == {re.search(r"(\w+)\(", text)[1] for _, text in public_api.c_functions()}


def test_no_block_hides_behind_another_name():
    assert len(dir(coopdsm)) == len(set(dir(coopdsm)))
