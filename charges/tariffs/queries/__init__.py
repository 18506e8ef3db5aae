from charges.tariffs.queries.checks import check_document, check_year, date_clashes
from charges.tariffs.queries.documents import compiled, document_of
from charges.tariffs.queries.versions import Versions
from charges.tariffs.queries.years import NoTariffError, Span, spans_of, tariff_in_force, tariff_named, tariffs_between

__all__ = [
    "NoTariffError",
    "Span",
    "Versions",
    "check_document",
    "check_year",
    "compiled",
    "date_clashes",
    "document_of",
    "spans_of",
    "tariff_in_force",
    "tariff_named",
    "tariffs_between",
]
