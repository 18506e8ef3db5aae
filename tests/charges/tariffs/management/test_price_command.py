import json
import subprocess
from datetime import date
from io import StringIO
from subprocess import PIPE

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from charges import engine
from charges.tariffs.management.json_lines import MAX_LINE_LENGTH, ResultWriter
from charges.tariffs.models import TariffYear
from charges.tariffs.queries.prices import PriceList
from tests.charges.tariffs.test_storage import KEYS
from tests.commands import MANAGE, fresh_environment, postgres_url
from tests.fixtures.tariffs import publish_correction, shipped_document

JOB = {"id": "a", "tariff": "moorside/2031-32", "service": "B1", "facts": {"meter_size_mm": 15, "fitting": "internal"}}


@pytest.fixture
def price(moorside_year, tmp_path):
    def run(*lines, encoding="utf-8", ending="\n"):
        text = ending.join(line if isinstance(line, str) else json.dumps(line) for line in lines)
        (path := tmp_path / "cases.jsonl").write_bytes(text.encode(encoding))
        call_command("price", str(path), stdout=(out := StringIO()))
        return [json.loads(line, parse_float=str) for line in out.getvalue().splitlines()]

    return run


def water(first, last, volume="10"):
    return JOB | {"service": "metered-water", "facts": {"band": "dale", "volume_m3": volume, "from": first, "to": last}}


def test_each_case_gets_a_result_in_order_with_its_own_id(price):
    results = price(JOB, JOB | {"id": 7, "expect": "ignored"}, "", JOB | {"id": 'é"\n'}, '{"id": 1.10}')

    assert [result["id"] for result in results] == ["a", 7, 'é"\n', "1.10"]
    assert (results[0]["net"], results[0]["lines"][0]["ref"]) == ("95.50", "7.01")


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\r")])
def test_a_file_saved_another_way_reads_the_same(price, encoding, ending):
    assert price(JOB, JOB, encoding=encoding, ending=ending) == price(JOB, JOB)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{not json", "Line 2 is not JSON"),
        ("[" * 100_000, "Line 2 is nested too deeply"),
        ('{"facts": {"volume_m3": NaN}}', "Line 2 holds a number that cannot be used"),
        ('{"id": 1e99999999999999999999}', "Line 2 holds a number that cannot be used"),
        ('"' + "x" * 2 * MAX_LINE_LENGTH + '"', "Line 2 is longer than the limit"),
        ("[1, 2]", "must be an object"),
        ({"service": "B1"}, "“tariff” is needed"),
        (JOB | {"service": ["B1"]}, "“service” is needed"),
        (JOB | {"tariff": "moorside/2030-31"}, "moorside/2030-31"),
        (JOB | {"service": "B99"}, "B99"),
        (JOB | {"facts": []}, "facts must be an object"),
        (JOB | {"facts": {"colour": "red"}}, "colour"),
        (water("2031-03-31", "2031-04-30"), "outside the tariff year"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_line_is_invalid_and_the_others_are_still_priced(price, line, cause):
    results = price(JOB, line, JOB)

    assert [result["status"] for result in results] == ["priced", "invalid", "priced"]
    assert cause in results[1]["message"]


def test_a_number_never_passes_through_a_float(price):
    # As a float this is 0.004, which at £1.25 is half a penny and rounds up.
    case = json.dumps(water("2031-06-01", "2031-06-30", "VOLUME")).replace('"VOLUME"', "0.00399999999999999999")

    assert price(case)[0]["lines"][1]["amount"] == "0.00"


def test_a_draft_prices_nothing(price, moorside_draft):
    assert price(JOB | {"tariff": "moorside/2032-33"})[0]["status"] == "invalid"


def test_supply_takes_the_version_in_force_on_its_days(price, moorside_year):
    publish_correction(moorside_year, {"dale": "2"}, effective_from=date(2031, 9, 1))

    before, after, across = price(
        water("2031-06-01", "2031-06-30"), water("2031-09-01", "2031-09-30"), water("2031-08-31", "2031-09-01")
    )

    assert (before["net"], after["net"]) == ("18.50", "26.00")
    assert "corrected after 2031-08-31" in across["message"]


@pytest.mark.parametrize(
    ("today", "net"), [(date(2031, 8, 31), "95.50"), (date(2031, 9, 1), "99.00"), (date.max, "99.00")]
)
def test_work_takes_the_version_in_force_today(moorside_year, today, net):
    publish_correction(moorside_year, {"7.01": "99"}, effective_from=date(2031, 9, 1))

    assert str(PriceList(TariffYear.objects.all(), today=today).price(JOB).net) == net


def test_the_command_as_a_process_answers_each_line_before_its_input_ends(transactional_db, moorside_year, tmp_path):
    name = connection.settings_dict["NAME"]
    url = postgres_url(name) if connection.vendor == "postgresql" else f"sqlite:///{name}"
    environment = fresh_environment(tmp_path, DATABASE_URL=url)

    with subprocess.Popen([*MANAGE, "price"], env=environment, stdin=PIPE, stdout=PIPE, text=True) as process:
        print(json.dumps(JOB), file=process.stdin, flush=True)
        answer = process.stdout.readline()

    assert (json.loads(answer)["net"], process.returncode) == ("95.50", 0)


def test_a_file_that_is_not_there_is_named(db):
    with pytest.raises(CommandError, match=r"nowhere\.jsonl cannot be read"):
        call_command("price", "nowhere.jsonl")


@pytest.mark.parametrize("key", KEYS)
def test_the_quick_writer_says_just_what_the_result_does(key):
    tariff, writer = engine.compile_tariff(shipped_document(key)), ResultWriter()
    results = [engine.price(tariff, example.service, example.facts) for example in tariff.document.examples]

    assert results
    assert [json.loads(writer.text("a", each)) for each in results] == [
        {"id": "a", **each.as_json()} for each in results
    ]
