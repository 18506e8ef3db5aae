"""Mutation testing: changes the code that decides money, dates or access, and sees whether a test notices."""
