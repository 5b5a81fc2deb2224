"""Attempts at the exercises, written apart from the package's references and mistakes."""

RIGHT, WRONG = [], []


def right(exercise):
    return lambda solution: RIGHT.append((exercise, solution)) or solution


def wrong(exercise, diagnosis):
    return lambda solution: WRONG.append((exercise, solution, diagnosis)) or solution
