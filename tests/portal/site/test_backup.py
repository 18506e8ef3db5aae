import json
import zipfile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from portal.accounts.audit import record
from portal.core.errors import RefusalError
from portal.site.backup import _open_backup
from tests.commands import fresh_environment, manage, postgres_url

INSPECT = """
from django.core.files.storage import default_storage
from django.db import IntegrityError
from portal.accounts.models import AuditEntry, Retailer
print(AuditEntry.objects.get().summary, default_storage.open("a/b/tŷ.pdf").read())
print(Retailer.objects.create(code="next").pk > Retailer.objects.get(code="brook").pk)
try:
    AuditEntry.objects.update(action="")
except IntegrityError:
    print("guarded")
"""


@pytest.fixture
def empty_installation(transactional_db, tmp_path):
    if connection.vendor == "sqlite":
        yield fresh_environment(tmp_path / "restored")
        return
    name = f"{connection.settings_dict['NAME']}_restored"
    with connection.cursor() as cursor:
        cursor.execute(f'DROP DATABASE IF EXISTS "{name}"')
        cursor.execute(f'CREATE DATABASE "{name}"')
    yield fresh_environment(tmp_path / "restored", DATABASE_URL=postgres_url(name))
    with connection.cursor() as cursor:
        cursor.execute(f'DROP DATABASE "{name}"')


def test_a_restore_brings_back_rows_files_sequences_and_triggers(empty_installation, wholesaler, retailer, tmp_path):
    record("thing.done", "Łódź", actor=None, now=timezone.now(), wholesaler=wholesaler)
    default_storage.save("a/b/tŷ.pdf", ContentFile(b"%PDF"))
    call_command("backup", tmp_path / "backup.zip")

    restored = manage(empty_installation, "restore", tmp_path / "backup.zip")
    inspected = manage(empty_installation, "shell", "-v0", "-c", INSPECT)

    assert (restored.returncode, restored.stderr, inspected.stderr) == (0, "", "")
    assert inspected.stdout.splitlines() == ["Łódź b'%PDF'", "True", "guarded"]
    assert (tmp_path / "backup.zip").stat().st_mode & 0o077 == 0


def test_a_restore_never_overwrites_a_database(db, tmp_path):
    with pytest.raises(CommandError, match="not empty"):
        call_command("restore", tmp_path / "backup.zip")


def test_a_backup_never_overwrites_a_file(db, tmp_path):
    (tmp_path / "backup.zip").write_text("last night's")

    with pytest.raises(CommandError, match="already exists"):
        call_command("backup", tmp_path / "backup.zip")


@pytest.mark.parametrize(
    ("manifest", "spoil", "cause"),
    [
        ({}, lambda data: data[:-30], "not a Sluice backup, or is damaged"),
        ({}, lambda data: data.replace(b"ledger", b"lodger"), "damaged, at database"),
        ({"engine": "oracle"}, bytes, "backup of oracle"),
        ({"format": 2}, bytes, "later version"),
    ],
)
def test_a_backup_that_cannot_be_used_is_refused_with_the_cause(tmp_path, manifest, spoil, cause):
    path = tmp_path / "backup.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("manifest.json", json.dumps({"format": 1, "engine": connection.vendor} | manifest))
        archive.writestr("database", "ledger")
    path.write_bytes(spoil(path.read_bytes()))

    with pytest.raises(RefusalError, match=cause):
        _open_backup(path)
