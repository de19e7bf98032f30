"""The HTTP parts that the three services share."""
