"""Moodle's files: the grading worksheet, the participant list and the zip of submissions."""
