"""The exact fault tree solver. It knows nothing of block diagrams."""
