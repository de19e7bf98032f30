"""Checkers for plans. They share no code with the solvers, so that each can catch the other out."""


class BrokenRule(Exception):
    """A plan breaks a rule; the message names the rule and the culprit."""
