"""The operators' service: plans, loads, the log, the stream and the web console."""
