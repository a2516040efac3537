"""The live class: its progress for the projector, and rating a row together."""
