"""Checks on what a search is given: an evaluator's answers, and a learner's own parts."""
