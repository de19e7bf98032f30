"""Each solver's input and result."""
