"""What every search shares: one spelling of words, and the indexes that find them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import Q, QuerySet

# A trigram index cannot look up less.
MIN_PART = 3
# With more matches than this, reading rows in order fills a page sooner than listing the matches would.
FEW = 500
# Letters that Unicode does not take apart into a plain letter and an accent, and the ways of typing an apostrophe.
PLAIN = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"} | dict.fromkeys("'‘’ʼ`´"))
BETWEEN_WORDS = re.compile(r"[\W_]+")


def plain_words(text: str) -> str:
    """Drops case, accents and punctuation: “Tŷ O’Neill-Café” is “ty oneill cafe”."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(PLAIN)).casefold()
    if not letters.isascii():
        letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return BETWEEN_WORDS.sub(" ", letters).strip()


class SearchTextField(models.TextField[str, str]):
    """The plain words of the row's `sources`, between spaces. `save` and `bulk_create` fill it; `update` does not."""

    def __init__(self, *args: Any, sources: Sequence[str] = (), **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sources = tuple(sources)

    def deconstruct(self) -> tuple[str, str, Sequence[Any], dict[str, Any]]:
        name, path, args, kwargs = super().deconstruct()
        return name, path, args, {**kwargs, "sources": self.sources}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        text = f" {plain_words(' '.join(getattr(model_instance, name) for name in self.sources))} "
        setattr(model_instance, self.attname, text)
        return text


def has_words(field: str, words: Sequence[str]) -> Q:
    """Matches a `SearchTextField` that holds every word. One or two letters must start a word."""

    def part(word: str) -> str:
        if word.isdigit() and len(words) > 1:  # 1 High Street is not 21 High Street.
            return f" {word} "
        return word if len(word) >= MIN_PART else f" {word}"

    return Q(*((f"{field}__contains", part(word)) for word in words))


def has_part(field: str, text: str) -> Q:
    """Matches a code that holds the text, in any case. Text too short to be told apart must be the whole code."""
    is_long = sum(map(str.isalnum, text)) >= MIN_PART
    return Q((f"{field}__{'icontains' if is_long else 'iexact'}", text.strip()))


def ids_if_few(rows: QuerySet[Any], field: str = "pk") -> list[int] | None:
    """None where there are many. An OR across tables reads every row, so a search asks each table's index alone."""
    ids = list(rows.order_by().values_list(field, flat=True)[: FEW + 1])
    return ids if len(ids) <= FEW else None


def trigram_index(name: str, table: str, expression: str) -> migrations.RunPython:
    """Lets PostgreSQL find the middle of a text without reading every row. Without pg_trgm, search is only slower."""

    def create(_apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        if editor.connection.vendor != "postgresql":
            return
        with editor.connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm'")
            if cursor.fetchone():
                editor.execute(f"CREATE INDEX IF NOT EXISTS {name} ON {table} USING gin ({expression} gin_trgm_ops)")

    def drop(_apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        editor.execute(f"DROP INDEX IF EXISTS {name}")

    return migrations.RunPython(create, drop)
