from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.SUPPLY, "Supply points", "supply:list", order=10),
    MenuItem(Section.SUPPLY, "Reads to review", "supply:held-reads", order=20),
    MenuItem(Section.SUPPLY, "Band review", "supply:bands", order=30),
    MenuItem(Section.BILLING, "Monthly runs", "supply:runs", order=15),
]
