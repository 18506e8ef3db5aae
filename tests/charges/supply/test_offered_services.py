from charges import engine
from charges.supply.queries.tariffs import faults_of
from tests.fixtures.moorside import MOORSIDE_FILE


def test_a_tariff_with_no_supply_service_says_so():
    document = engine.read_yaml(MOORSIDE_FILE.with_name("heathland-2022-23.yaml").read_bytes())
    work_only = engine.compile_tariff(document.model_copy(update={"services": document.services[:1]}))

    (fault,) = faults_of(work_only, "metered-water", {})

    assert fault.message == "“metered-water” is not offered. The tariff has no supply service."
