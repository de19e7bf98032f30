"""Deciding when each vehicle leaves, for boxes that arrive over time."""
