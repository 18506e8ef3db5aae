from portal.core.menu import MenuItem, Section

ITEMS = [MenuItem(Section.BILLING, "Approvals", "approvals:pending", 45)]
