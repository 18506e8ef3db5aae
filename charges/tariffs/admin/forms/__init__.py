"""The admin's forms. None shows a fact's name or any JSON."""
