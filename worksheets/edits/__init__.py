"""The write path: applying edits, and the change log's undo, history and live updates."""
