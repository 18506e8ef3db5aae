"""What people write on a request."""

from portal.core.errors import RefusalError, required_text

MAX_TEXT_LENGTH = 4000


def plain_text(text: str, *, field: str = "text") -> str:
    if len(text) > MAX_TEXT_LENGTH:
        raise RefusalError(f"Keep this to {MAX_TEXT_LENGTH:,} characters.", field=field)
    return text.replace("\x00", "").strip()


def required_plain_text(text: str, message: str, *, field: str = "text") -> str:
    return required_text(plain_text(text, field=field), message, field=field)
