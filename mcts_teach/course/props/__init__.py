"""The games and the faulty searches that single lessons are built around."""
