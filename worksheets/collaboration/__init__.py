"""Working together on a sheet: sharing, roles, presence and comments."""
