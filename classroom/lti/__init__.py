"""LTI 1.3: launches from Moodle, its rosters, and grades sent back to it."""
