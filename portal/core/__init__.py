"""What every app shares: money, wording, errors, page furniture and API conventions."""
