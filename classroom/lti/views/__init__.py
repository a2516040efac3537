"""Views for LTI. Most are opened by Moodle, with no login and often in a frame."""
