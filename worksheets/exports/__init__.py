"""Export a sheet document as Excel, PDF, CSV or JSON."""
