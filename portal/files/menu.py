from portal.core.menu import MenuItem, Section

ITEMS = [MenuItem(Section.MANAGE, "Upload a file", "files:list", order=40)]
