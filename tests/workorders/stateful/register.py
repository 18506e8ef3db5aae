"""A supply point's register as a replay of its changes. Written from the manual, it imports nothing of Sluice.

A day is a number, counted from the day of registration.
"""

from dataclasses import dataclass, field

DAYS = 300
CONNECTED, OFF, GONE = "connected", "disconnected", "removed"


@dataclass
class Meter:
    serial: str
    size: int
    fitted: int
    removed: int | None = None
    sized_as: str | None = None
    reads: dict = field(default_factory=dict)

    def is_in_place(self, day):
        return self.fitted <= day and (self.removed is None or day < self.removed)


class Register:
    """`changes` are tuples of a method's name and its arguments. `clashes` says which of them could not be made."""

    def __init__(self, changes):
        self.meters, self.dated, self.allowances, self.clashes = {}, {}, [], []
        for name, *arguments in changes:
            getattr(self, name)(*arguments)
        for meter in self.meters.values():
            last = DAYS if meter.removed is None else meter.removed
            if not all(meter.fitted <= day <= last for day in [*meter.reads, last]):
                self.clashes.append("a read or a removal is outside its meter's life")

    def days(self, thing):
        return self.dated.setdefault(thing, [None] * DAYS)

    def on(self, thing, day):
        return self.days(thing)[day]

    def in_place(self, day):
        return [key for key, meter in self.meters.items() if meter.is_in_place(day)]

    def reads_rise(self):
        runs = ([value for _, value in sorted(meter.reads.items())] for meter in self.meters.values())
        return all(run == sorted(run) for run in runs)

    def change(self, thing, day, value):
        """A change holds from its date until that same thing was next changed."""
        days = self.days(thing)
        was = days[day]
        while day < DAYS and days[day] == was:
            days[day] = value
            day += 1

    def disconnect(self, day, connection):
        self.change("connection", day, connection)

    def reconnect(self, day):
        if self.on("connection", day) != OFF:
            self.clashes.append("a reconnection has no disconnection before it")
        self.change("connection", day, CONNECTED)

    def start_metering(self, day, band):
        if self.on("basis", day) != "metered":
            self.change("basis", day, "metered")
            self.change("band", day, band)

    def allow(self, first, last, volume):
        self.allowances.append((first, last, volume))

    def fit(self, key, day, serial, size):
        self.meters[key] = Meter(serial, size, day)

    def exchange(self, old, key, day, serial, size):
        """With no size of its own, the new meter has the old one's."""
        if meter := self.remove(old, day):
            self.fit(key, day, serial, size or meter.size)
            self.meters[key].sized_as = None if size else old

    def remove(self, key, day):
        if meter := self.meter(key):
            if meter.removed is not None:
                self.clashes.append("a meter is removed twice")
            meter.removed = day
        return meter

    def read(self, key, day, value):
        if meter := self.meter(key):
            meter.reads[day] = value

    def correct(self, key, serial, size):
        """A correction is nothing to keep a meter on the register for."""
        if meter := self.meters.get(key):
            meter.serial, meter.size = serial or meter.serial, size or meter.size

    def meter(self, key):
        if key not in self.meters:
            self.clashes.append("later work relies on a meter that was never fitted")
        return self.meters.get(key)
