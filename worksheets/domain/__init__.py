"""The sheet as immutable values: its document, rows, risks and edit steps. No database."""
