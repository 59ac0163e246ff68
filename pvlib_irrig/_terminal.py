"""A command's output, in a form that any console can show."""

import codecs
import io
import os
import sys
import unicodedata

_SPELLINGS = {"−": "-", "–": "-", "°": "deg", "×": "x", "·": ".", "±": "+/-", "µ": "u", "→": "->"}


def spell_plainly() -> None:
    """From now on, spell out whatever the console's encoding lacks."""
    codecs.register_error("plainly", _plainly)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plainly")


def report(error: Exception) -> None:
    """Give an error as one line on stderr."""
    print(f"pvlib-irrig: error: {error}", file=sys.stderr)


def drop_output() -> None:
    """Discard what stdout still holds, so that Python does not fail on it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _plainly(error: UnicodeError) -> tuple[str, int]:
    """Spell a character that the output's encoding lacks, as Windows' do: m² becomes m2."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    plain = _SPELLINGS.get(letter) or unicodedata.normalize("NFKD", letter)
    return plain.encode("ascii", "ignore").decode() or "?", error.start + 1
