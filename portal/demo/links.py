"""Supply points that rest on others: paired sewerage, a sub-meter, and a new appointee's site."""

from datetime import date
from decimal import Decimal

from charges.engine import BULK_SUPPLY
from charges.supply import operations as supply
from charges.supply.models import SupplyPoint
from charges.supply.models.services import GivenServices
from charges.supply.register import spids
from portal.accounts.models import Retailer, Wholesaler
from portal.demo.people import email_of
from portal.demo.timeline import at


def register_linked_points(retailers: list[Retailer], *, day: date) -> None:
    affinity, thames, bristol = (Wholesaler.objects.get(code=code) for code in ("affinity", "thames", "bristol"))
    water = {"metered-water": {"region": "central", "band": "0-3"}}

    def register(
        spid: str,
        name: str,
        wholesaler: Wholesaler,
        retailer: Retailer,
        services: GivenServices,
        *meters: supply.NewMeter,
        paired_spid: str = "",
    ) -> SupplyPoint:
        return supply.register_supply_point(
            spid=spid,
            name=name,
            wholesaler=wholesaler,
            retailer=retailer,
            services=services,
            meters=meters,
            paired_spid=paired_spid,
            address="1 Wharf Road, Sampleton",
            postcode="ZZ1 4WR",
            day=day,
            actor=None,
            now=at(day, 8),
        )

    main_meter = _meter("7100001", 40, 2600, return_percent=Decimal(95))
    estate = register(spids.make("399920001"), "Wharf Business Park", affinity, retailers[0], water, main_meter)
    sub_meter = _meter("7100002", 15, 400, main_spid=estate.spid)
    register(spids.make("399920002"), "Wharf Pottery", affinity, retailers[1], water, sub_meter)
    sewerage = {"metered-wastewater": {"band": "0-100"}}
    register(
        spids.make("399920001", "S"), estate.premises.name, thames, retailers[1], sewerage, paired_spid=estate.spid
    )

    appointee = Retailer.objects.create(
        code="isle",
        name="Isle Water Networks",
        address="5 Retailer Way, Sampleton",
        postcode="ZZ5 1ZZ",
        email=email_of("accounts", "isle"),
        is_appointee=True,
    )
    site = {BULK_SUPPLY: {"customers": [{"band": "household", "count": 180}, {"band": "G", "count": 4}]}}
    register(spids.make("399920003"), "Isle Park", bristol, appointee, site, _meter("7100003", 80, 21_000))


def _meter(
    serial: str, size_mm: int, yearly_m3: int, *, return_percent: Decimal | None = None, main_spid: str = ""
) -> supply.NewMeter:
    return supply.NewMeter(
        serial=serial,
        maker="Specimen",
        size_mm=size_mm,
        digits=6,
        yearly_estimate_m3=yearly_m3,
        first_read=0,
        return_percent=return_percent,
        main_spid=main_spid,
    )
