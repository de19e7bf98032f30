"""Recorded and simulated shifts: reading logs, replaying them, asking what if, and sending them to a live system."""
