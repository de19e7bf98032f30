"""From the floor to a problem to a plan. Pure: no clock and no database."""
