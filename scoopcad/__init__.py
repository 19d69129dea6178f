"""Printable scoops whose claws are optimized by contact mechanics."""

from scoopcad.api import Result, analyze, build, optimize
from scoopcad.errors import InputError, ScoopError
from scoopcad.version import VERSION

__version__ = VERSION
__all__ = ["InputError", "Result", "ScoopError", "analyze", "build", "optimize"]
