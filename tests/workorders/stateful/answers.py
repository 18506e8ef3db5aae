"""What people ask for and find. Each read, serial and customer is unique, so that it can be traced in any answer."""

from decimal import Decimal

from tests.workorders.stateful.model import METER_WORK

SIZES = (15, 20, 25)
DAY_FACTS = ("allowance_from", "allowance_to", "effective_on", "notice_served_on", "consent_issued_on")
FINDINGS = {
    "B1": ["installed", "installed", "impractical"],
    "B3": ["accurate", "faulty"],
    "B5": ["working", "faulty", "faulty", "customer_damage"],
    "C1": ["data_wrong", "data_wrong", "data_correct"],
    **{service: ["upheld", "upheld", "not_upheld"] for service in ("H1", "H3", "H5")},
}


class Answers:
    """A part of `History`, whose `random`, `terms`, `today` and `model` it uses."""

    def serial(self):
        self.markers += 1
        return f"SN{self.markers:03}X"

    def read_for(self, day):
        """Every meter turns about 1 m³ a day, so no read is held. The litres tell it from any other."""
        self.markers += 1 + (self.markers % 10 == 9)
        return 100 + day + Decimal(self.markers) / 1000

    def chance(self, odds):
        return self.random.random() < odds

    def request_facts(self, service):
        random, today, terms = self.random, self.today, self.terms
        if service in ("B1", *METER_WORK):
            sized = service in ("B1", "B7") or self.chance(0.6)
            return terms.facts | ({"meter_size_mm": random.choice(SIZES)} if sized else {})
        if service == "H1":
            first = today - random.randint(2, 20)
            if "metered-wastewater" in self.services and self.chance(0.5):
                return {"allowance_for": "non_return", "allowance_from": first, "non_return_percent": self.figure()}
            days = {"allowance_from": first, "allowance_to": random.randint(first, today - 1)}
            return {"allowance_for": "leak", "leak_on": "wholesaler", "allowance_m3": self.figure()} | days
        when = {"effective_on": today + random.randint(0, 6)} if self.chance(0.4) else {}
        band = {"band": random.choice(terms.bands), "new_service": "metered-water"} | when
        if service == "H5" and "H2" in terms.services and self.model.register().on("basis", today) != "metered":
            return {"new_service": "assessed-water", "sic_band": 3, "people": 9} | when
        return {
            "C1": {"desktop": True},
            "G2": {"consent_type": "full", "consent_trade": "Laundry", "consent_daily_m3": 12},
            "H2": {"meter_size_mm": 15},
            "H3": {"rateable_value": self.figure(), "desktop": True} | when,
            "H4": band,
            "H5": band,
            "I5": {"permanent": True} if self.chance(0.1) else {},
            "I1": {"premises_use": "other", "notice_served_on": today - 8, "pipe_size_mm": 15},
        }.get(service, {})

    def figure(self):
        return self.random.randint(11, 49)

    def outcome(self, job, day):
        service = job.service
        found = {"finding": self.random.choice(FINDINGS[service])} if service in FINDINGS else {}
        if service == "B1" and not any(each.service == "B1" and each.done for each in self.model.jobs):
            found["finding"] = self.random.choice(["impractical", "impractical", "installed"])
        if service in ("B1", *METER_WORK) and found.get("finding") != "impractical":
            if service not in ("B3", "B5") or self.chance(0.5):
                found["new_meter_serial"] = self.serial()
                found |= {"opening_read": self.read_for(day)} if self.chance(0.7) else {}
            if service != "B1" and self.chance(0.7):
                found["closing_read"] = self.read_for(day)
            if service == "B3" and self.chance(0.4):
                found["meter_tested"] = "taken_away"
        if found.get("finding") == "data_wrong":
            found |= self.correction(job, day)
        if service == "H1" and "allowance_m3" in job.asked:
            found["allowance_m3"] = self.figure()
        if service == "G2":
            issued = {"consent_decision": "issued", "consent_number": "TE-1", "consent_issued_on": day}
            found = self.random.choice([issued, {"consent_decision": "refused"}])
        return found

    def correction(self, job, day):
        of_meter = [{"correct_serial": self.serial()}, {"correct_size_mm": self.random.choice(SIZES)}]
        is_metered = self.model.register().on("basis", day) == "metered" and len(self.services) == 1
        of_supply = [{"band": self.random.choice(self.terms.bands)}] if is_metered else []
        return self.random.choice((of_meter if job.meter else []) + of_supply or [{"finding": "data_correct"}])

    def typed(self, facts):
        return {
            name: self.terms.date(value).isoformat() if name in DAY_FACTS and value is not None else value
            for name, value in facts.items()
        }
