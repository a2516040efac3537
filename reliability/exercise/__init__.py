"""Reliability exercises: generating them, reading answers and marking."""
