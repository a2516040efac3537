"""Views of the live class."""
