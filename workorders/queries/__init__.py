"""Reads. Import from the modules: the processes' checks build on `context`, and the rest build on them."""
