from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.BILLING, "Finance home", "billing:home", 10),
    MenuItem(Section.BILLING, "Month end", "billing:month-end", 20),
    MenuItem(Section.BILLING, "Invoices", "billing:invoices", 30),
    MenuItem(Section.BILLING, "Disputes", "billing:disputes", 40),
    MenuItem(Section.BILLING, "Payments", "billing:payments", 50),
    MenuItem(Section.BILLING, "Statements", "billing:accounts", 60),
    MenuItem(Section.BILLING, "Recurring items", "billing:recurring-items", 70),
    MenuItem(Section.BILLING, "Reports", "billing:revenue", 80),
    MenuItem(Section.MANAGE, "Billing settings", "billing:settings", 85),
]
