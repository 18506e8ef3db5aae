"""Rules as they run: conditions, formulas, look-ups and actions."""
