"""The admin's pages. `admin.urls` checks the role, and looks up the year that each is given."""
