"""Import a spreadsheet, a Word or Markdown document, or JSON as a sheet document. No database."""
