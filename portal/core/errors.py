from collections.abc import Iterable, Mapping


class RefusalError(Exception):
    """An operation will not do what was asked. The message tells the person why, in their words.

    Forms show it beside `field`, other pages as a notice, the API as an error, and commands on standard error.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field

    @property
    def problems(self) -> list[tuple[str, str]]:
        """Each message with the field that it blames, which is blank if none does."""
        return [(self.field or "", self.message)]


class ConflictError(RefusalError):
    """The thing has changed since the person last saw it, or cannot do this in its present state."""


def required_text(text: str, message: str, *, field: str) -> str:
    """The text without its outer spaces. Blank text is refused with `message`."""
    if not (text := text.strip()):
        raise RefusalError(message, field=field)
    return text


def refusal_for(errors: Mapping[str, Iterable[object]]) -> RefusalError:
    """One refusal that names each field with its errors, for a caller that has no form to show them on."""
    return RefusalError(" ".join(f"{name}: {message}" for name, messages in errors.items() for message in messages))
