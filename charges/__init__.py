"""The pricing engine, tariffs, the register and billing."""

from portal import aliases

aliases.install()
