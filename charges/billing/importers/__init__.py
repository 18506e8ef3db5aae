"""The kinds of file that billing reads."""

from charges.billing.importers.queries import Queries

__all__ = ["Queries"]
