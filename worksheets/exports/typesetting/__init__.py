"""Set a PDF with Typst: what its fonts can show, where lines and pages end, and long documents."""
