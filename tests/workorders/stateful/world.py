"""The two wholesalers that the histories are played at, and what their people type."""

from dataclasses import dataclass
from datetime import date, timedelta

from portal.accounts.models import Retailer
from portal.accounts.roles import Role
from tests.fixtures.parties import api_for, client_for, make_party, make_user
from tests.fixtures.tariffs import publish_shipped, released_document

RETAILERS = ("brook", "weir")


@dataclass(frozen=True)
class Terms:
    """`facts` are what the tariff asks of work on a meter. Day 0 is the first of its year."""

    key: str
    starts: date
    services: str
    bands: tuple
    metered: dict
    unmeasured: dict
    facts: dict
    not_repeated: tuple = ()
    quoted: tuple = ()

    def date(self, day):
        return self.starts + timedelta(day)

    def day(self, when):
        return when and (when - self.starts).days


AFFINITY = Terms(
    key="affinity/2022-23",
    starts=date(2022, 4, 1),
    services="B1 B3 B5 B7 C1 H1 H2 H3 H4 H5 I1 I5 I7 I8 I10 I11",
    bands=("0-3", "3-50", "50+"),
    metered={"metered-water": {"region": "central", "band": "0-3"}},
    unmeasured={"unmeasured-water": {"region": "central", "area": "lee", "rateable_value": 100}},
    facts={"fitting": "existing_box", "meter_type": "inline"},
    quoted=("I7",),
)
THAMES = Terms(
    key="thames/2020-21",
    starts=date(2020, 4, 1),
    services="B1 B3 B5 B7 B10 C1 G2 H1 H3 H4 H5 I1 I5 I7 I8 I10 I11",
    bands=("0-20", "20-50", "50-250"),
    metered={"metered-water": {"band": "0-20"}},
    unmeasured={"unmeasured-water": {"area": "1", "rateable_value": 100, "pipe_size_mm": 20}},
    facts={"fitting": "existing_box"},
    not_repeated=("B3",),
    quoted=("I5", "I7"),
)


class World:
    def __init__(self):
        self.retailers = {code: make_party(Retailer, code, f"{code.title()} Retail") for code in RETAILERS}
        # Thames's first file sets no allowance terms, so a history can backdate a non-return.
        years = {
            AFFINITY.key: publish_shipped(AFFINITY.key),
            THAMES.key: publish_shipped(THAMES.key, released_document),
        }
        self.wholesalers = {key: year.wholesaler for key, year in years.items()}
        self.desks = {key: make_user(party, Role.DESK) for key, party in self.wholesalers.items()}
        self.users = {code: make_user(party, Role.RETAILER) for code, party in self.retailers.items()}

    def clients(self, retailer):
        return api_for(self.users[retailer]), client_for(self.users[retailer])
