"""What a further meter adds to a year's bill in each shipped metered service."""

from decimal import Decimal

import pytest

from charges.engine import price_supply
from tests.charges.engine.shipped import shipped

EFFLUENT = {"cod_mg_l": 500, "solids_mg_l": 300}


@pytest.mark.parametrize(
    ("key", "service", "facts", "extra"),
    [
        ("thames/2020-21", "metered-water", {"band": "50-250", "troughs": 1}, 0),
        ("thames/2020-21", "metered-wastewater", {"band": "100+"}, "227.03"),
        ("thames/2020-21", "metered-wastewater", {"band": "100+", "surface_water_abated": True}, "98.76"),
        ("thames/2020-21", "metered-wastewater", {"band": "100+", "non_return_percent": 50}, "126.98"),
        ("thames/2020-21", "metered-wastewater", {"band": "TMSSEW1"}, 0),
        ("thames/2020-21", "metered-wastewater", {"household": True, "homes": 1}, 0),
        ("thames/2020-21", "metered-wastewater", {"household": True, "homes": 9}, "227.03"),
        ("thames/2020-21", "trade-effluent", {"band": "large", **EFFLUENT}, 0),
        ("thames/2020-21", "trade-effluent", {"band": "0-0.5", **EFFLUENT}, 0),
        ("affinity/2022-23", "metered-water", {"region": "central", "band": "50+", "field_supply": True}, "29.40"),
        ("affinity-for-business/2020-21", "metered-water", {"region": "central", "band": "50+"}, "113.16"),
        ("bristol/2023-24", "metered-water", {"band": "A", "troughs": 1}, 0),
        ("bristol/2023-24", "metered-water", {"household": True}, 0),
        ("bristol/2023-24", "metered-non-potable", {"band": "D"}, 0),
    ],
)
def test_a_second_meter_of_25_mm_pays_only_what_goes_by_its_size(key, service, facts, extra):
    tariff = shipped(key)
    year = tariff.document.starts, tariff.document.ends
    one, two = (price_supply(tariff, service, facts, *year, Decimal(100), meter_sizes=m) for m in ([50], [50, 25]))

    assert two.net - one.net == Decimal(extra)
