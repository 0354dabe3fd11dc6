# SPDX-License-Identifier: GPL-3.0-or-later
"""The coopdsm command. This package is not a public API.

Each module here whose name has no leading underscore is a command. Its docstring is the help, and
it defines add_arguments(parser) and run(arguments), which returns the exit status. A ValueError
ends the command with status 2, and an OSError or RuntimeError with status 1.
"""

import argparse
import ast
import importlib
import os
import re
import signal
import sys
from pathlib import Path
from typing import NoReturn

DONE, FAILED, BAD_USAGE = 0, 1, 2

# What the command was built with and where its parts are. The script that starts it fills this in.
BUILD: dict[str, str] = {}


def command_files() -> dict[str, Path]:
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return {file.stem.replace("_", "-"): file for file in files}


def overview() -> str:
    lines = ["usage: coopdsm COMMAND [OPTIONS]", ""]
    for name, file in command_files().items():
        summary = ast.get_docstring(ast.parse(file.read_bytes())) or name
        lines.append(f"  {name:13}{summary.splitlines()[0]}")
    return "\n".join([*lines, "", "`coopdsm COMMAND --help` lists a command's options."])


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def command_parser(name: str) -> argparse.ArgumentParser:
    module = importlib.import_module(f"{__name__}.{command_files()[name].stem}")
    parser = Parser(prog=f"coopdsm {name}", description=module.__doc__, allow_abbrev=False,
                    formatter_class=argparse.RawDescriptionHelpFormatter)
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    operands = [action.metavar or action.dest for action in parser._get_positional_actions()]
    parser.usage = parser.usage or " ".join(["%(prog)s [OPTIONS]", *map(str, operands)])
    return parser


def words_for_argparse(words: list[str]) -> list[str]:
    """Options in lower case, and `--snr -4:6:0.5` as one word, or its value would be an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-(\.?\d|inf$)", word):
            joined[-1] += "=" + word
        else:
            joined.append(re.sub(r"^--[\w-]+(?==|$)", lambda name: name[0].lower(), word))
    return joined


def dispatch(words: list[str]) -> int:
    name = words[0].lower() if words else "help"
    if name == "help" and words[1:]:
        return dispatch([words[1], "--help"])
    if name in ("help", "-h", "--help"):
        print(overview())
        return DONE
    if name == "--version":
        print(importlib.import_module("gnuradio.coopdsm").__version__)
        return DONE
    if name not in command_files():
        raise ValueError(f"'{words[0]}' is not one of the commands: {', '.join(command_files())}")
    arguments = command_parser(name).parse_args(words_for_argparse(words[1:]))
    return int(arguments.run(arguments))


def main(words: list[str]) -> int:
    # NumPy's BLAS would start a thread a core, and nothing here has a use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # GNU Radio would log to standard output, where the data may be going.
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    try:
        status = dispatch(words)
        sys.stdout.flush()
        return status
    except ValueError as error:
        status, message = BAD_USAGE, str(error)
    except BrokenPipeError:
        status, message = 128 + signal.SIGPIPE, ""
    except OSError as error:
        status = FAILED
        message = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    except ImportError as error:
        status, message = FAILED, f"{error}\n`coopdsm doctor` looks for the cause."
    except (RuntimeError, MemoryError) as error:
        status, message = FAILED, str(error) or "out of memory"
    except KeyboardInterrupt as error:
        status, message = 128 + signal.SIGINT, str(error) or "interrupted"
    if message:
        print(f"coopdsm: {message}", file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        # Python would fail on it again while it exits, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status
