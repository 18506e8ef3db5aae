"""What every app shares: money, errors, page furniture and API conventions."""
