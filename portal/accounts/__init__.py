"""Wholesalers, retailers, users and roles: who may see what."""
