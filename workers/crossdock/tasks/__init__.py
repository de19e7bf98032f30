"""Celery's tasks: read the floor, call a planner, store the result. Any may run twice or die half-way."""
