from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.TARIFFS, "Tariff years", "admin:tariffs_tariffyear_changelist", order=0),
    MenuItem(Section.TARIFFS, "Schedules of charges", "tariffs:schedules", order=10),
    MenuItem(Section.TARIFFS, "Calculators", "tariffs:calculators", order=20),
    MenuItem(Section.TARIFFS, "Corrections", "tariffs:corrections", order=30),
]
