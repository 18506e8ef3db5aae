"""The second-person rule, for everything that gives money away or redirects it."""
