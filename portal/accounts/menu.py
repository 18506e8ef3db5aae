from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.MANAGE, "People", "accounts:people", 10),
    MenuItem(Section.MANAGE, "Retailers", "accounts:retailers", 20),
    MenuItem(Section.MANAGE, "Organisation", "accounts:organisation", 30),
    MenuItem(Section.MANAGE, "API keys", "accounts:keys", 60),
]
