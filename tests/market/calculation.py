"""Each supply point's bills for 2023/24, from the prices and the rules that the manual states.

It imports nothing of Sluice, and reads neither the tariffs nor the register: only the reads. It was written by a
language model that had seen the manual and not the code, so the figures are a model's, and were not worked by hand.
"""

import csv
from calendar import monthrange
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby, pairwise
from math import floor
from pathlib import Path

YEAR = [date(2023, 4, 1) + timedelta(n) for n in range(366)]
SUMMER, WINTER = "2023-05-16", "2023-09-19"
NO_LIMIT = 10**9


def spid(name):
    return f"39997000{name[1:]}{name[0]}10"


def rounded(value, places):
    return Fraction(floor(value * 10**places + Fraction(1, 2)), 10**places)


def percent(figure):
    return Fraction(figure) / 100


def read_meters():
    reads = defaultdict(dict)
    with Path(__file__).with_name("reads.csv").open() as file:
        for row in csv.DictReader(file):  # A later row for the same day corrects the earlier.
            reads[row["spid"], row["meter_serial"]][date.fromisoformat(row["date"])] = int(row["read"])
    return reads


READS = read_meters()


def meter(name, serial, *, turns_at=10**6, fitted="2023-04-01", removed="2024-04-01"):
    """Its use on a day. No meter here that is estimated after its last read has more than a year of reads."""
    reads = sorted(READS[spid(name), serial].items())

    def between(first, second):
        return Fraction((second[1] - first[1]) % turns_at, (second[0] - first[0]).days)

    def use(day):
        if not fitted <= str(day) < removed:
            return 0
        for first, second in pairwise(reads):
            if day < second[0]:
                return between(first, second)
        return between(reads[0], reads[-1])

    return use


@dataclass
class Period:
    """Days of one month that are priced together."""

    days: list

    def since(self, day):
        return str(self.days[0]) >= day

    def within(self, start, end):
        return self.since(start) and not self.since(end)

    def volume(self, use):
        return rounded(sum(map(use, self.days)), 4)

    def earlier(self, use):
        return rounded(sum(use(day) for day in YEAR if day < self.days[0]), 4)

    def daily(self, price, quantity=1):
        return Fraction(price) * Fraction(quantity) * len(self.days)

    def monthly(self, price, quantity=1):
        return self.daily(price, quantity) / monthrange(self.days[0].year, self.days[0].month)[1]

    def yearly(self, price, quantity=1):
        return self.daily(price, quantity) / 366


def at(price, volume):
    return Fraction(price) * volume


def blocks(volume, prices, ends, earlier=0):
    limits = pairwise([0, *ends, NO_LIMIT])
    return [
        at(price, max(min(earlier + volume, high) - max(earlier, low), 0))
        for price, (low, high) in zip(prices, limits, strict=True)
    ]


def agreed(factor, lines):
    return [line * percent(factor) for line in lines]


# Wendle's prices, where several supply points pay them.

WATER_BLOCKS, SEWAGE_BLOCKS = ["1.6871", "1.4129", "1.0937"], ["1.9427", "1.5683"]


def water_fixed(p, *sizes):
    prices = ["23.17" if size <= 20 else "71.93" if size <= 40 else "263.41" for size in sizes]
    return [p.daily("0.0713"), *map(p.yearly, prices)]


def sewerage_fixed(p, size):
    return [p.monthly("2.83"), p.yearly("31.07" if size <= 20 else "97.61" if size <= 40 else "349.19")]


def seasonal_water(p, use):
    return at("2.1947" if p.within(SUMMER, WINTER) else "1.3063", p.volume(use))


def stepped_sewage(p, volume):
    return blocks(max(volume, 0), SEWAGE_BLOCKS, [p.yearly(3170)])


def effluent(p, volume, band, cod, solids, ammonia):
    price = Fraction("0.2713") + Fraction("0.1987") + (at("0.6143", cod) + at("0.4571", solids)) / 1000
    nitrogen = at("1.2793", volume * max(Fraction(ammonia) - 35, 0) / 1000)
    return [max(price * volume, p.yearly("413.77")), nitrogen, p.daily("0.3119"), p.yearly(band)]


def unmeasured_water(p, value, pipe):
    by_value = min(max(at("0.8741", value), Fraction("109.63")), Fraction("2741.11")) if value > 47 else 0
    return [p.yearly("37.21"), p.yearly("11.39" if pipe <= 25 else "58.67"), p.yearly(by_value)]


# The meters.

bakery = meter("W01", "BAKERY", turns_at=10**4)
laundry_1, laundry_2 = meter("W02", "LAUNDRY1"), meter("W02", "LAUNDRY2", fitted="2023-07-09")
dairy_main, outfall, kiosk = meter("W03", "DAIRY"), meter("S03", "OUTFALL"), meter("W04", "0077123")
works, raw = meter("W05", "WORKS", fitted="2023-06-06"), meter("W05", "RAW", fitted="2023-06-06")
offices = meter("W06", "0077123")
inn_1, inn_2 = meter("W07", "INN1", removed="2023-09-26"), meter("W07", "INN2", fitted="2023-09-26")


def dairy(day):
    return dairy_main(day) - (kiosk(day) if str(day) >= "2023-05-24" else 0)


def inn(day):
    return inn_1(day) + inn_2(day)


# Each supply point: a period's retailer, and its lines before rounding.


def w01(p):
    return "weir" if p.since("2023-08-17") else "brook", [at("1.7319", p.volume(bakery)), *water_fixed(p, 15)]


def s01(p):
    volume = p.volume(lambda day: bakery(day) * percent("81.25" if str(day) >= "2023-06-10" else "92.5"))
    return "lode", [*stepped_sewage(p, volume), *sewerage_fixed(p, 15), at("0.3491", volume), p.yearly("21.67")]


def w02(p):
    volume = p.volume(lambda day: laundry_1(day) + laundry_2(day))
    return "weir", [*blocks(volume, WATER_BLOCKS, [p.yearly(2350), p.yearly(7130)]), *water_fixed(p, 20)]


def s02(p):
    volume = p.volume(lambda day: laundry_1(day) * percent("87.3") + laundry_2(day) * percent(61))
    second_meter = p.yearly("53.29") if p.since("2023-07-09") else 0
    return "brook", [at("1.8713", volume), p.yearly("211.87"), second_meter, p.daily("0.2339")]


def w03(p):
    lines = [*blocks(p.volume(dairy), WATER_BLOCKS, [2350, 7130], p.earlier(dairy)), *water_fixed(p, 80)]
    return "brook" if p.since("2023-10-12") else "lode", lines


def s03(p):
    def returned(day):
        return dairy(day) * percent("93.7")

    volume, discharge = p.volume(returned), p.volume(outfall)
    sewage = blocks(volume - discharge, SEWAGE_BLOCKS, [3170], p.earlier(returned) - p.earlier(outfall))
    capacity = [p.daily("0.1063", "21.7"), p.yearly("29.47", "38.9"), p.yearly("18.13", "9.35")]
    trade = agreed("91.3", [*effluent(p, discharge, "611.09", 1873, 417, "58.3"), *capacity])
    return "weir", [*sewage, *sewerage_fixed(p, 80), *trade, p.yearly("389.33"), at("0.1277", volume)]


def w04(p):
    return "weir", agreed("87.5", [at("1.7319", p.volume(kiosk)), *water_fixed(p, 20)])


def w05(p):
    use = blocks(p.volume(works), ["0.9743", "2.8361"], [p.daily("63.7", "1.075")])
    capacity = [p.yearly("41.83", "63.7"), p.yearly("13.579", "118.3")]
    raw_use = blocks(p.volume(raw), [0, "0.8317" if p.within(SUMMER, WINTER) else "0.5939"], [1730], p.earlier(raw))
    non_potable = agreed("112.5", [*raw_use, p.monthly("6.47")])
    return "brook", [*use, *capacity, *water_fixed(p, 100), p.monthly("143.27"), *non_potable]


def s05(p):
    volume = p.volume(lambda day: works(day) * percent("78.9") + raw(day) * percent("37.5"))
    discharge = p.volume(lambda day: Fraction(3719, 366))
    sewerage = [*stepped_sewage(p, volume - discharge), *sewerage_fixed(p, 100)]
    return "brook", [*sewerage, *effluent(p, discharge, "611.09", 731, 263, 12), *map(p.yearly, ["2319.71", "251.77"])]


def w06(p):
    alone = [day for day in p.days if str(day) < "2023-06-06"]
    site = Period(alone).monthly("17.89") if alone else 0
    return "weir", [seasonal_water(p, offices), *water_fixed(p, 40), site]


def w07(p):
    fixed = [*water_fixed(p, 20 if p.since("2023-09-26") else 25), p.monthly("17.89")]
    return "lode", [seasonal_water(p, inn), *([] if p.within("2023-11-11", "2024-01-20") else fixed)]


def s07(p):
    volume, discharge = p.volume(lambda day: inn(day) * percent(95)), p.volume(lambda day: inn(day) * percent("23.5"))
    fixed = [] if p.within("2023-11-11", "2024-02-05") else sewerage_fixed(p, 20 if p.since("2023-09-26") else 25)
    return "lode", [*stepped_sewage(p, volume - discharge), *fixed, *effluent(p, discharge, "87.43", 619, 211, 41)]


def w08(p):
    return "brook", [p.yearly("19.73"), p.yearly("291.31"), p.yearly("71.93"), p.yearly("1.7319", "173.5")]


def s08(p):
    sewage = p.yearly("1.9427", at("0.95", Fraction("173.5")))
    return "weir", [p.yearly("27.49"), sewage, p.yearly("0.2137", 1337), p.yearly("29.29")]


def w09(p):
    return "lode", agreed("66.7", [*unmeasured_water(p, 4219, 32), p.yearly("67.79", 7), p.monthly("3.19", 3)])


def s09(p):
    sewerage = agreed(0, [p.yearly("44.87"), p.yearly("0.9923", 4219)])
    return "lode", [*sewerage, p.yearly("61.03"), p.yearly("0.0917", 4219)]


def w10(p):
    return "brook", [] if p.since("2024-02-08") else unmeasured_water(p, 83 if p.since("2023-07-21") else 47, 15)


def w11(p):
    return "weir", unmeasured_water(p, 911, 25)


def s11(p):
    return "brook", [p.yearly("44.87"), p.yearly("0.9923", 911), p.yearly("103.57"), p.yearly("43.91")]


# Only these take a service whose rules read the season.
METERED_WATER = (w01, w02, w03, w04, w05, w06, w07)
# Besides the seasons, the days on which a supply point's month splits.
SPLITS = {
    w01: ["2023-08-17"],
    s01: [],
    w02: ["2023-07-09"],
    s02: ["2023-07-09"],
    w03: ["2023-10-12"],
    s03: [],
    w04: [],
    w05: [],
    s05: [],
    w06: [],
    w07: ["2023-09-26", "2023-11-11", "2024-01-20"],
    s07: ["2023-09-26", "2023-11-11", "2024-02-05"],
    w08: [],
    s08: [],
    w09: [],
    s09: [],
    w10: ["2023-07-21", "2024-02-08"],
    w11: [],
    s11: [],
}


def periods(point):
    splits = SPLITS[point] + ([SUMMER, WINTER] if point in METERED_WATER else [])
    days = [day for day in YEAR if point not in (w05, s05) or str(day) >= "2023-06-06"]
    for _, together in groupby(days, lambda day: (day.month, sum(str(day) >= split for split in splits))):
        yield Period(list(together))


def bills():
    """Pence before VAT, by wholesaler, SPID, retailer and month of supply."""
    pence = Counter()
    for point in SPLITS:
        for period in periods(point):
            retailer, lines = point(period)
            whose = ("ashmere" if point is s02 else "wendle", spid(point.__name__.upper()), retailer)
            pence[*whose, f"{period.days[0]:%Y-%m}"] += sum(int(rounded(line, 2) * 100) for line in lines)
    return {key: amount for key, amount in pence.items() if amount}
