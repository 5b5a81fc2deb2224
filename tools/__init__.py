"""Scripts for maintaining the course. They are not part of the package."""
