import pytest

from charges.supply.register import spids
from portal.core.errors import RefusalError
from tests.fixtures.files import sample_rows

SAMPLE_SPIDS = [row[0] for row in sample_rows("supply-points")[1:]]


@pytest.mark.parametrize("spid", SAMPLE_SPIDS)
def test_the_check_characters_of_the_samples_add_up(spid):
    assert spids.make(spid[:9]) == spid


@pytest.mark.parametrize("mistyped", ["3999001004W15", "3999000103W15", "3999001003S15", "3999001003W16"])
def test_a_typing_mistake_is_warned_of_but_not_refused(mistyped):
    assert spids.clean(mistyped) == mistyped
    assert "mistyped" in spids.typing_warning(mistyped)


def test_spaces_and_case_do_not_matter():
    assert spids.clean(" 399900102x w1x ") == "399900102XW1X"


@pytest.mark.parametrize("text", ["", "3999001003", "3.01E+12", "3999001003Q15", "３999001003W15"])
def test_the_wrong_shape_is_refused(text):
    with pytest.raises(RefusalError, match="is not a SPID"):
        spids.clean(text)
