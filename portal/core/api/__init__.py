"""The conventions that every API route shares."""

from portal.core.api.fields import PenceField
from portal.core.api.pagination import CursorPages

__all__ = ["CursorPages", "PenceField"]
