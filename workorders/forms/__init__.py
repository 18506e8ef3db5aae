"""A form gathers what an operation needs. The operation does the judging."""
