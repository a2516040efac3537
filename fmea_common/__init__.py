"""Helpers that every app uses. Nothing here knows about FMEA."""
