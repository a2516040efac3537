"""Analysis of a sheet: the checklist, advice, the overview, charts and differences."""
