"""Rare-event simulation by zero-variance approximation."""
