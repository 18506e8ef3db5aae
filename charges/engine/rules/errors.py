"""The ways in which a pass through a service's rules ends early."""

from charges.engine.results import FactFault, Result
from charges.engine.schema.rules import Status


class NeededError(Exception):
    """The rules asked for a fact that has no value."""

    def __init__(self, fact: str) -> None:
        self.fact = fact


class NoPriceError(Exception):
    """The rules ended in something other than a price."""

    def __init__(self, status: Status, message: str, fact: str = "") -> None:
        faults = (FactFault(fact, message),) if fact else ()
        self.result = Result(status, message=message, faults=faults)


class HoleError(NoPriceError):
    """The tariff does not say what happens: a fault of the tariff, not of the request."""

    def __init__(self, message: str) -> None:
        super().__init__(Status.INVALID, message)
