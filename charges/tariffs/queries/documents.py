"""A year's content, and its compiled form. Both are kept by digest, so a process works each out once."""

from charges import engine
from charges.engine import Tariff, TariffDocument, TariffError
from charges.engine.caches import remember
from charges.tariffs import storage
from charges.tariffs.models import TariffYear
from portal.core.errors import RefusalError

MAX_CACHED = 32

_documents: dict[str, TariffDocument] = {}
_tariffs: dict[str, Tariff] = {}


def document_of(year: TariffYear) -> TariffDocument:
    """A draft is read from its rows every time, because they can change."""
    if not year.is_published:
        return year.proposed or storage.rebuild(year)
    return _documents.get(year.digest) or remember(_documents, year.digest, storage.rebuild(year), MAX_CACHED)


def compiled(year: TariffYear) -> Tariff:
    """The engine's tariff. Only a draft can be refused, for a rule that names something unknown."""
    if year.is_published and (tariff := _tariffs.get(year.digest)):
        return tariff
    document = document_of(year)
    digest = year.digest if year.is_published else storage.digest_of(document)
    try:
        return _tariffs.get(digest) or remember(_tariffs, digest, engine.compile_tariff(document), MAX_CACHED)
    except TariffError as error:
        raise RefusalError(f"{year} cannot price anything until it is mended. {error.faults[0]}") from error
