from portal.core.menu import MenuItem, Section

ITEMS = [
    MenuItem(Section.REQUESTS, "Home", "workorders:home", order=10),
    MenuItem(Section.REQUESTS, "Requests", "workorders:queue", order=20),
    MenuItem(Section.REQUESTS, "Visits", "workorders:visits", order=30),
    MenuItem(Section.REQUESTS, "My day", "workorders:my-day", order=35),
    MenuItem(Section.REQUESTS, "Performance", "workorders:performance", order=40),
    MenuItem(Section.MANAGE, "Technicians", "workorders:technicians", order=15),
    MenuItem(Section.MANAGE, "Business days", "workorders:calendar", order=45),
]
