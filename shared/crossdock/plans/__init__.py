"""What the planners produce and the operators see."""
