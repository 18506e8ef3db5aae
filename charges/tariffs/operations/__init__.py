from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.operations.drafts import copy_year, start_correction
from charges.tariffs.operations.loading import load_tariff, publish_document, publish_illustrative_copy, shipped_files

__all__ = [
    "Uplift",
    "copy_year",
    "load_tariff",
    "publish_document",
    "publish_illustrative_copy",
    "shipped_files",
    "start_correction",
]
