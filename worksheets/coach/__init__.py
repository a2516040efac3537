"""The coach, which asks about likely mistakes in a sheet, and the library of components."""
