import shutil
from pathlib import Path

from portal.core.errors import RefusalError


def program(name: str) -> str:
    """One of PostgreSQL's programs: on the path, or where Debian keeps them."""
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    if found := shutil.which(name) or next(map(str, reversed(installed)), None):
        return found
    raise RefusalError(f"{name} was not found. Install PostgreSQL's programs, or put them on the PATH.")
