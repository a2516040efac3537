"""File readers: each turns one file format into grids of cells, or a document."""
