"""Bar charts, laid out here and drawn as SVG by `core/chart.html`, so that pages need no script to show them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

Figure = Decimal | int | float

LEFT, RIGHT, TOP, BOTTOM = 72, 750, 12, 222
CHARACTER_WIDTH = 6.5


@dataclass(frozen=True)
class Mark:
    """A bar, a line across the chart or a label, with the words that go with it."""

    text: str
    x: int = 0
    y: int = 0
    width: int = 0
    height: int = 0
    series: int = 0


@dataclass
class Chart:
    title: str
    legend: list[str]
    bars: list[Mark] = field(default_factory=list)
    ticks: list[Mark] = field(default_factory=list)
    labels: list[Mark] = field(default_factory=list)
    targets: list[Mark] = field(default_factory=list)


def bar_chart(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, Sequence[Figure | None]],
    *,
    prefix: str = "",
    suffix: str = "",
    targets: Mapping[str, Figure] | None = None,
) -> Chart:
    """One group of bars for each label, one bar in it for each series, and a dashed line for each target."""
    targets = targets or {}
    figures = [float(f) for values in (*series.values(), targets.values()) for f in values if f is not None]
    ticks = _round_ticks(min([0, *figures]), max([0, *figures]))

    def height_of(figure: Figure) -> int:
        return round(BOTTOM - (float(figure) - ticks[0]) / (ticks[-1] - ticks[0]) * (BOTTOM - TOP))

    def words(figure: Figure) -> str:
        return f"{'-' if figure < 0 else ''}{prefix}{f'{abs(figure):,.2f}'.removesuffix('.00')}{suffix}"

    return Chart(
        title=title,
        legend=list(series) if len(series) > 1 else [],
        bars=_bars(labels, series, height_of, words),
        ticks=[Mark(words(tick), y=height_of(tick)) for tick in ticks],
        labels=_labels(labels),
        targets=[Mark(name, y=height_of(figure)) for name, figure in targets.items()],
    )


def _round_ticks(lowest: float, highest: float) -> list[float]:
    rough = (highest - lowest) / 5 or 1
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= rough)
    first = math.floor(lowest / step)
    return [index * step for index in range(first, max(math.ceil(highest / step), first + 1) + 1)]


def _bars(
    labels: Sequence[str],
    series: Mapping[str, Sequence[Figure | None]],
    height_of: Callable[[Figure], int],
    words: Callable[[Figure], str],
) -> list[Mark]:
    slot = (RIGHT - LEFT) / max(len(labels), 1)
    width = min(slot * 0.72 / max(len(series), 1), 56)
    bars = []
    for order, (name, values) in enumerate(series.items()):
        for index, (label, value) in enumerate(zip(labels, values, strict=True)):
            if value is not None:
                x = LEFT + slot * (index + 0.5) + width * (order - len(series) / 2)
                top, bottom = sorted((height_of(value), height_of(0)))
                text = f"{name}, {label}: {words(value)}"
                bars.append(Mark(text, round(x), top, max(round(width) - 1, 1), bottom - top, order % 6))
    return bars


def _labels(labels: Sequence[str]) -> list[Mark]:
    """Short labels, such as months, are thinned to fit. Long ones, such as names, are cut."""
    slot = (RIGHT - LEFT) / max(len(labels), 1)
    longest = max(map(len, labels), default=0)
    every = math.ceil((longest + 1) * CHARACTER_WIDTH / slot) if longest <= 8 else 1
    room = max(int(slot * every / CHARACTER_WIDTH), 3)
    return [
        Mark(label if len(label) <= room else f"{label[: room - 1]}…", x=round(LEFT + slot * (index + 0.5)))
        for index, label in enumerate(labels)
        if index % every == 0
    ]
