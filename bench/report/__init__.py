"""The sections of bench/compare.py, and what they share."""
