from decimal import Decimal

import pytest

from charges import engine
from charges.tariffs.queries import compiled


@pytest.fixture
def volume_ref(affinity_year):
    """The reference of Central's standard rate for a cubic metre."""
    facts = {"region": "central", "band": "0-3", "meter_size_mm": 15}
    result = engine.plan(compiled(affinity_year), "metered-water", facts).price(days=1, volume_m3=Decimal(1))
    return next(line.ref for line in result.lines if not line.days)
