from portal.core.menu import MenuItem, Section

ITEMS = [MenuItem(Section.MANAGE, "Audit trail", "site:audit", 80)]
