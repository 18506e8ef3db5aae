"""An issued document as a PDF, a CSV schedule and UBL."""
