from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from portal.accounts.models import Retailer
from portal.accounts.roles import Role
from portal.core.readers import DATE, POUNDS, TEXT
from portal.files.limits import NoHeadingsError
from portal.files.models import ColumnMapping, Upload
from portal.files.reading import read_sample, read_sheet
from portal.files.reading.mapping import Mapping
from portal.files.rows import Column
from tests.fixtures.parties import client_for, make_user

FOREIGN = "Our list\nSort;Key;Firm;Street;Town;Zip;Contact;Staff\n"
NAMES = ["kind", "code", "name", "address", "address", "postcode", "email", ""]
COLUMNS = [Column("date", DATE, required=True), Column("words", TEXT), Column("amount", POUNDS)]


def row(code):
    return f"retailer;{code};A Retailer;1 Way;Sampleton;ZZ1 1ZZ;{code}@example.com;12\n"


@pytest.fixture
def admin(wholesaler_admin):
    return client_for(wholesaler_admin)


def send(client, text):
    file = SimpleUploadedFile("theirs.csv", text.encode())
    return client.post(reverse("files:upload", args=["parties"]), {"file": file}, follow=True)


def match(client, names=NAMES, **more):
    data = {f"column_{number}": name for number, name in enumerate(names, start=1)}
    return client.post(reverse("files:columns", args=[Upload.objects.first().pk]), data | more, follow=True)


def command(tmp_path, text):
    (file := tmp_path / "in.csv").write_text(text)
    call_command("import_file", "parties", file, stdout=StringIO(), stderr=StringIO())


@pytest.mark.parametrize(("top", "ticks"), [(FOREIGN, {"has_headings": "on"}), ("", {})])
def test_columns_are_matched_once_for_the_page_and_the_command(admin, tmp_path, top, ticks):
    assert "Match the columns" in send(admin, top + row("one")).text
    assert "Import 1 row" in match(admin, **ticks).text
    admin.post(reverse("files:confirm", args=[Upload.objects.get().pk]))
    assert Retailer.objects.get(code="one").address == "1 Way Sampleton"
    assert "Import 2 rows" in send(admin, top + row("two") + row("three")).text
    command(tmp_path, top + row("four"))
    assert Retailer.objects.filter(code="four").exists()


def test_a_mapping_is_one_partys_own_and_the_command_will_not_choose_between_two(admin, other_wholesaler, tmp_path):
    send(admin, FOREIGN + row("one"))
    match(admin, has_headings="on")
    other = client_for(make_user(other_wholesaler, Role.ADMIN))
    assert "columns are not all known" in send(other, FOREIGN + row("one")).text
    match(other, [*NAMES[:4], "", *NAMES[5:]], has_headings="on")
    with pytest.raises(CommandError, match="in different ways"):
        command(tmp_path, FOREIGN + row("one"))


def test_a_retailers_mapping_does_not_change_what_the_command_can_read_without_it(retailer, tmp_path):
    headings = ["kind", "code", "name", "address", "postcode", "email"]
    swapped = ["kind", "code", "address", "name", "postcode", "email"]
    ColumnMapping.objects.create(kind="parties", retailer=retailer, has_headings=True, layout=headings, names=swapped)
    command(tmp_path, ",".join(headings) + "\nretailer,one,Name,Address,ZZ1 1ZZ,a@example.com")
    assert Retailer.objects.get(code="one").name == "Name"


def test_matching_again_starts_from_the_last_choice_and_replaces_it(admin):
    send(admin, FOREIGN + row("one"))
    match(admin, has_headings="on")
    form = admin.get(reverse("files:columns", args=[Upload.objects.get().pk])).context["form"]
    assert [field.initial for field, _ in form.columns] == NAMES
    match(admin, changed := [*NAMES[:4], "", *NAMES[5:]], has_headings="on")
    assert ColumnMapping.objects.get().names == changed


@pytest.mark.parametrize(
    ("names", "ticks", "message"),
    [
        (["", *NAMES[1:]], {"has_headings": "on"}, "Choose a column for each of these: Kind."),
        ([*NAMES[:-1], "code"], {"has_headings": "on"}, "Only one column can be read as Code."),
        (NAMES, {}, "Add a row of headings"),
    ],
)
def test_a_mapping_that_cannot_work_is_not_kept(admin, names, ticks, message):
    send(admin, FOREIGN + row("one"))
    assert message in match(admin, names, **ticks).text
    assert not ColumnMapping.objects.exists()


@pytest.mark.parametrize(
    "other", [b"12.50,Gas,20/07/2022", b"20/07/2022,Gas,12.50,1", b"When,What,Sum\n20/07/2022,Gas,1"]
)
def test_a_mapping_without_headings_reads_only_files_of_its_shape(other):
    layout = read_sample(b"19/07/2022,Rent,1.00", COLUMNS).layout(has_headings=False)
    mappings = [Mapping(layout, ["date", "words", "amount"])]
    (only,) = read_sheet(b"20/07/2022,Gas,12.50", COLUMNS, mappings=mappings).rows
    assert only.as_understood() == {"date": "2022-07-20", "words": "Gas", "amount": "12.5"}
    with pytest.raises(NoHeadingsError):
        read_sheet(other, COLUMNS, mappings=mappings)


def test_a_fallback_heading_counts_only_where_there_is_no_better():
    columns = [Column("date", DATE, fallbacks=("post date", "value date"))]

    def day(headings):
        content = f"{headings}\n2022-07-01,2022-07-02".encode()
        return read_sheet(content, columns).rows[0]["date"].day

    assert [day(each) for each in ("value date,post date", "post date,date", "value date,other")] == [2, 2, 1]
