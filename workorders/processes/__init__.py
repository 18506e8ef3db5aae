"""What each Wholesale-Retail Code process asks, checks and records, besides the facts that price it."""

from workorders.processes.catalogue import PROCESSES, Effect, Process, RaisedBy, may_raise, process_of, vocabulary_for
from workorders.processes.details import DETAILS, RESULTS

__all__ = [
    "DETAILS",
    "PROCESSES",
    "RESULTS",
    "Effect",
    "Process",
    "RaisedBy",
    "may_raise",
    "process_of",
    "vocabulary_for",
]
