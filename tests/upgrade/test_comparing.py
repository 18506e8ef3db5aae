import pytest

from tests.upgrade.comparing import losses

THEN = {"lines": [{"net": 1}], "actions": ["cancel"]}


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"lines": [{"net": 1, "unit": "m³"}], "actions": ["reopen", "cancel"], "new": 2}, []),
        ({"lines": [{}]}, ["/lines/0/net has gone"]),
        ({"lines": [{"net": 1.0}]}, ["/lines/0/net was 1, and is 1.0"]),
        ({"lines": []}, ["/lines was [{'net': 1}], and is []"]),
        ({"actions": ["reopen"]}, ["/actions has lost cancel"]),
    ],
)
def test_any_change_but_a_new_field_or_action_is_a_loss(changes, found):
    assert losses(THEN, THEN | changes) == found
