"""Durable background jobs, email and webhooks."""
