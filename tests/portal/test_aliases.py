import pkgutil
import subprocess
import sys

import pytest

from portal.aliases import ALIASES


@pytest.mark.parametrize(("old", "new"), ALIASES.items())
def test_an_old_name_gives_what_its_new_one_does(old, new):
    was, now = pkgutil.resolve_name(old), pkgutil.resolve_name(new)
    if ":" in old:
        assert was is now or was == now
    else:
        own = [name for name, value in vars(now).items() if str(getattr(value, "__module__", "")).startswith(new)]
        assert [name for name in own if not hasattr(was, name)] == []


def test_an_old_engine_import_works_by_itself_and_needs_no_django():
    program = (
        "import sys; from charges.engine.pricing import price; from charges.engine.vocabulary import *;"
        "from charges import engine; assert price is engine.price and VOCABULARY and 'django' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_a_name_that_was_never_there_is_still_an_error():
    with pytest.raises(ImportError):
        from charges.engine.vocabulary import NOTHING_OF_THE_KIND  # noqa: F401


def test_an_old_function_is_not_hidden_by_the_old_module_of_the_same_name():
    from workorders.desk.queries.search import search as from_module  # noqa: I001
    from workorders.desk.queries import search

    assert search is from_module
