from decimal import Decimal

from charges import engine
from charges.engine.compiler.facts import vocabulary_of
from charges.engine.facts.wording import values_in_words
from charges.tariffs.operations import shipped_files
from charges.tariffs.queries import document_of


def test_shared_rules_are_read_without_their_placeholders(client, affinity_year, tariff_admin):
    client.force_login(tariff_admin)
    groups = range(len(document_of(affinity_year).rule_groups))

    text = "".join(client.get(f"/admin/tariffs/tariffyear/{affinity_year.pk}/rule-groups/{n}/").text for n in groups)

    assert "rules with the same “job”" in text
    assert "$" not in text


def test_a_job_with_no_listed_price_is_described_in_whole_clauses():
    (file,) = (path for path in shipped_files() if path.name.startswith("bristol"))
    vocabulary = vocabulary_of(engine.read_yaml(file.read_bytes()))

    words = values_in_words(vocabulary, {"meter_option": False, "meter_size_mm": Decimal(40)})

    assert words == "it is not a meter option and meter size is 40 mm"
