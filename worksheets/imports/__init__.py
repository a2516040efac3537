"""Import a spreadsheet or JSON file as a sheet document. No database."""
