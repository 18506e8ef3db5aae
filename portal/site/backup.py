"""One ZIP file that holds the database and every stored file."""

import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection

from portal.core.errors import RefusalError
from portal.site.postgres import program

FORMAT = 1
MANIFEST, DATABASE, UPLOADS = "manifest.json", "database", "uploads/"


def back_up(*, path: Path, now: datetime) -> int:
    """Safe while Sluice is running. Returns the number of stored files."""
    if path.exists():
        raise RefusalError(f"{path} already exists.")
    if not path.parent.is_dir():
        raise RefusalError(f"There is no directory {path.parent}.")
    if not connection.introspection.table_names():
        raise RefusalError("The database is empty. Check DATABASE_URL and SLUICE_DATA_DIR.")
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        dump, draft = Path(scratch, DATABASE), Path(scratch, "backup.zip")
        # The database goes first, so every file that it names is already there to be copied.
        _dump(dump)
        names = list(_stored_names(""))
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "engine": connection.vendor, "at": str(now)}))
            archive.write(dump, DATABASE)
            for name in names:
                with default_storage.open(name) as file, archive.open(UPLOADS + name, "w", force_zip64=True) as member:
                    shutil.copyfileobj(file, member)
        draft.chmod(0o600)
        draft.rename(path)
    return len(names)


def restore(*, path: Path) -> int:
    """Only into an empty database, so that it can never overwrite a ledger. Returns the number of stored files."""
    if connection.introspection.table_names():
        raise RefusalError("The database is not empty. Restore into a new one, before running migrate.")
    with _open_backup(path) as archive, tempfile.TemporaryDirectory() as scratch:
        members = [member for member in archive.namelist() if member.startswith(UPLOADS)]
        for member in members:
            name = member.removeprefix(UPLOADS)
            default_storage.delete(name)
            with archive.open(member) as file:
                default_storage.save(name, File(file))
        _load(Path(archive.extract(DATABASE, scratch)))
    return len(members)


def _open_backup(path: Path) -> zipfile.ZipFile:
    try:
        with zipfile.ZipFile(path) as archive:
            if damaged := archive.testzip():
                raise RefusalError(f"{path} is damaged, at {damaged}.")
            archive.getinfo(DATABASE)
            manifest = json.loads(archive.read(MANIFEST))
            version, engine = manifest["format"], manifest["engine"]
    except OSError as error:
        raise RefusalError(f"{path} cannot be read: {error.strerror}.") from error
    except (zipfile.BadZipFile, zlib.error, KeyError, TypeError, ValueError) as error:
        raise RefusalError(f"{path} is not a Sluice backup, or is damaged.") from error
    if version != FORMAT:
        raise RefusalError(f"{path} was made by a later version of Sluice.")
    if engine != connection.vendor:
        raise RefusalError(f"That is a backup of {engine}, and this database is {connection.vendor}.")
    return zipfile.ZipFile(path)


def _stored_names(directory: str) -> Iterator[str]:
    try:
        directories, files = default_storage.listdir(directory)
    except FileNotFoundError:
        return
    yield from (directory + name for name in files)
    for name in directories:
        yield from _stored_names(f"{directory}{name}/")


def _dump(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
    else:
        _copy_sqlite(connection.settings_dict["NAME"], path)


def _load(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(path))
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    else:
        connection.close()
        _copy_sqlite(path, connection.settings_dict["NAME"])


def _copy_sqlite(source: Path | str, target: Path | str) -> None:
    with closing(sqlite3.connect(source, timeout=60)) as reading, closing(sqlite3.connect(target)) as writing:
        reading.backup(writing)


def _run(name: str, *arguments: str) -> None:
    database = connection.settings_dict
    variables = {f"PG{key}": database[key] for key in ("HOST", "PORT", "USER", "PASSWORD")}
    variables |= {f"PG{key.upper()}": value for key, value in database["OPTIONS"].items() if key.startswith("ssl")}
    environment = os.environ | {key: str(value) for key, value in variables.items() if value}
    command = [program(name), f"--dbname={database['NAME']}", *arguments]
    if (result := subprocess.run(command, env=environment, capture_output=True, text=True)).returncode:
        raise RefusalError(f"{name} failed: {result.stderr.strip()}")
