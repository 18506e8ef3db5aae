import re

from tests.commands import ROOT


def test_every_variable_that_is_read_is_documented():
    source = "".join(path.read_text() for path in (ROOT / "portal/settings").glob("*.py"))
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("settings.md", "accounts.md"))

    variables = set(re.findall(r'env\.\w+\(\s*"(\w+)"', source))

    assert "DATABASE_URL" in variables
    assert {name for name in variables if f"`{name}`" not in manual and f"{name}=" not in manual} == set()
