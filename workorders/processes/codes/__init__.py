"""One module for each process, or for a family of them. A new module here is found without being listed."""
