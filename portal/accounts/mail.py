"""Email from this app, which sits below the one that can send it."""

from collections.abc import Callable

_senders: list[Callable[..., object]] = []


def use_sender(sender: Callable[..., object]) -> None:
    _senders[:] = [sender]


def send_email(**email: object) -> None:
    """Takes the arguments of `portal.jobs.mail.send_email`."""
    (sender,) = _senders
    sender(**email)
