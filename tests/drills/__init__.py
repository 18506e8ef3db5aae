"""Fault drills: `python -m tests.drills --faults N`."""
