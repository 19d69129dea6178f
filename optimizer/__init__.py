"""Dimensionless contact mechanics, and the search for the contact that stores the most energy."""

from importlib import import_module
from typing import TYPE_CHECKING

from optimizer.settings import SearchSettings, SettingsError

if TYPE_CHECKING:
    from optimizer.searching import SearchResult, search

__all__ = ["SearchResult", "SearchSettings", "SettingsError", "search"]


def __getattr__(name: str) -> object:
    # On first use, so that checking settings does not wait for NumPy.
    if name in __all__:
        return getattr(import_module("optimizer.searching"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
