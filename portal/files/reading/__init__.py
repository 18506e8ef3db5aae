"""Reads a CSV file or a workbook, as people really save them, into rows of typed values."""

from portal.files.reading.table import read_records, read_sample, read_sheet

__all__ = ["read_records", "read_sample", "read_sheet"]
