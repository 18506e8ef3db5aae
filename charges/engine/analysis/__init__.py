"""What can be learnt from a compiled tariff: its questions, its faults and its rules in words."""
