"""A private PostgreSQL, Redis, workers, beat and web server on loopback, for benchmarks and drills.

    with private_stack() as stack:      # Django is now set up on an empty, migrated database
        from workorders.models import ...
        stack.start_workers(2)
        address = stack.start_web()

Import models only inside the block. Commands run with `stack.manage(...)`, or in any process that this one starts.
"""

from tests.harness.stack import Stack, private_stack

__all__ = ["Stack", "private_stack"]
