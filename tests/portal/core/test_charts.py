from decimal import Decimal

from portal.core.charts import bar_chart


def test_bars_stand_in_proportion_on_either_side_of_zero():
    chart = bar_chart("Change", ["Apr", "May", "Jun"], {"Net": [Decimal(400), Decimal(-100), None]}, prefix="£")

    up, down = chart.bars
    assert [tick.text for tick in chart.ticks] == ["-£100", "£0", "£100", "£200", "£300", "£400"]
    assert up.height == 4 * down.height
    assert up.y + up.height == down.y
    assert down.text == "Net, May: -£100"


def test_the_scale_reaches_a_target_above_every_bar():
    chart = bar_chart("On time", ["Apr"], {"Completed": [40]}, suffix="%", targets={"Standard": 85})

    assert chart.ticks[-1].text == "100%"
    assert chart.ticks[-1].y < chart.targets[0].y < chart.bars[0].y


def test_a_chart_of_zeros_still_has_a_scale():
    assert [tick.text for tick in bar_chart("Nothing", ["Apr"], {"Net": [0]}).ticks] == ["0", "1"]
