from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.TARIFFS, "Tariff years", "admin:tariffs_tariffyear_changelist", order=0),
    MenuItem(Section.TARIFFS, "Corrections", "tariffs:corrections", order=30),
]
