"""Reads of the bank's statements, and the rules that say what each row is."""
