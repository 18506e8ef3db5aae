"""What the checks find in a tariff that gives a price, but probably not the one that its document means."""

from typing import NamedTuple

from charges.engine.faults import Fault, Path


class Slip(Fault):
    """Its message holds no amount and no position, so that the same slip reads the same in the next version."""


class Found(NamedTuple):
    """One that `stops` publication can always be said another way, if it is meant. Any other is a warning."""

    path: Path
    message: str
    stops: bool = True
