from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.MANAGE, "Webhooks", "jobs:webhooks", 70),
    MenuItem(Section.MANAGE, "Jobs", "jobs:list", 90),
]
