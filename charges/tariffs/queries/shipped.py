"""The tariff files that come with Sluice, and what they have mended since a site loaded them."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from charges.engine import TariffDocument
from charges.tariffs.documents.differences import Difference, differences
from charges.tariffs.documents.editing import read_tariff
from charges.tariffs.documents.merging import merge
from charges.tariffs.models import TariffYear
from charges.tariffs.models.years import TariffYearQuerySet
from charges.tariffs.queries.documents import document_of
from charges.tariffs.queries.periods import but_examples, version_on, versions_of

SHIPPED_DIR = Path(__file__).parent.parent / "data"


class Mend(NamedTuple):
    """`document` is `base` as mended. `left_out` are the mends that give way to the site's own corrections."""

    base: TariffYear
    document: TariffDocument
    changes: list[Difference]
    left_out: list[Difference]
    file_digest: str


def shipped_files() -> list[Path]:
    return sorted(SHIPPED_DIR.glob("*.yaml"))


def digest_of_file(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def mend_for(year: TariffYear) -> Mend | None:
    """Only for a year that began as a file shipped earlier, and still lacks something that today's file has mended."""
    versions, earlier = versions_of(year), _earlier_digests(SHIPPED_DIR)
    path = SHIPPED_DIR / f"{year.code}-{year.year}.yaml"
    if not (versions and versions[0].digest in earlier and path.exists()):
        return None
    file_digest = digest_of_file(content := path.read_bytes())
    if any(version.file_digest == file_digest for version in versions):
        return None
    loaded = [version for version in versions if version.digest in earlier][-1]
    base = version_on(year, year.starts) or loaded
    document, left_out = merge(document_of(loaded), _read(content), into=document_of(base))
    changes = but_examples(differences(document_of(base), document))
    return Mend(base, document, changes, but_examples(left_out), file_digest) if changes else None


def mendable(years: TariffYearQuerySet) -> Iterator[TariffYear]:
    """The first version of each of these years that has a mend on offer."""
    firsts = years.published().filter(version=1, digest__in=_earlier_digests(SHIPPED_DIR))
    return (year for year in firsts if mend_for(year))


@cache
def _earlier_digests(folder: Path) -> frozenset[str]:
    lines = (folder / "released.txt").read_text().splitlines()
    return frozenset(line.split()[0] for line in lines if line.strip() and not line.startswith("#"))


@cache
def _read(content: bytes) -> TariffDocument:
    return read_tariff(content)
