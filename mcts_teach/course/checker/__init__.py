"""The machinery behind a verdict. It knows no particular exercise."""
