"""One exception for each of the command's exit statuses, with the command's messages."""

import inspect
import re
import warnings

_ARGUMENTS = {
    "--force": "force=True",
    "--out": "the argument out",
    "--plugin-path": "the argument plugin_path",
    "--shard I/N": "shard=(I, N)",
    "--shard": "shard",
    "--vary": "vary",
    "I/N, with": "(I, N), with",
}
_FLAG = re.compile(rf"(?<!\S)(?:{'|'.join(map(re.escape, _ARGUMENTS))})(?![\w-])")


class Error(Exception):
    """Any failure of spinfinity. `status` is the exit status that the command would have."""

    status: int


class ResourceError(Error, OSError):
    """The system failed us: disk, memory or permissions."""

    status = 1


class InputError(Error, ValueError):
    """Bad input, or a combination of plugins that cannot work."""

    status = 2


class NumericalError(Error, ArithmeticError):
    """Singular, not finite, not converged, or short of the tolerance."""

    status = 3


class PluginError(Error, RuntimeError):
    """A plugin is broken or incompatible."""

    status = 4


class SpinfinityWarning(UserWarning):
    """What the command would print as a warning."""


def from_engine(status: int, message: str) -> BaseException:
    kinds = (ResourceError, InputError, NumericalError, PluginError)
    kind = next((kind for kind in kinds if kind.status == status), KeyboardInterrupt)
    return kind(in_python_terms(message))


def in_python_terms(message: str) -> str:
    """The engine's messages name the command's flags."""
    return _FLAG.sub(lambda flag: _ARGUMENTS[flag[0]], message)


def warn(message: str) -> None:
    """Warns at the first line that is not this package's."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(in_python_terms(message), SpinfinityWarning, stacklevel=level)
