"""The package's errors, and how they end a command."""

import sys
from collections.abc import Callable

from pvlib_irrig import _terminal


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause.

    Examples
    --------
    >>> from pvlib_irrig import Panel
    >>> try:
    ...     Panel(area=-1)
    ... except InputError as error:
    ...     print("area" in str(error))
    True
    """


class NotebookError(RuntimeError):
    """A notebook failed for another reason than bad input."""


def exit_code(command: Callable[[], object]) -> int:
    """Run a command. Bad input gives one line on stderr and 2, a failed notebook 1."""
    _terminal.spell_plainly()
    try:
        command()
        sys.stdout.flush()
    except InputError as error:
        _terminal.report(error)
        return 2
    except NotebookError as error:
        _terminal.report(error)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        _terminal.drop_output()
    except OSError as error:  # such as a full disk under the temporary folder, or under stdout
        _terminal.report(error)
        try:
            sys.stdout.flush()
        except OSError:
            _terminal.drop_output()
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
