"""Story exercises: a student turns prose into a sheet, which marks itself."""
