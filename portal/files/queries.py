from portal.accounts.models import User
from portal.files.models import ColumnMapping
from portal.files.reading.mapping import Mapping


def remembered_mappings(kind: str, actor: User | None, *, of_retailers: bool = True) -> list[Mapping]:
    """Those of the actor's party, or every party's for a command. The latest comes first."""
    rows = ColumnMapping.objects.for_actor(actor).filter(kind=kind).select_related("wholesaler", "retailer")
    return [
        Mapping(each.layout, each.names, each.has_headings, str(each.wholesaler or each.retailer))
        for each in (rows if of_retailers else rows.filter(retailer=None))
    ]
