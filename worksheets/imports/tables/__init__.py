"""Table detection: find the header, the end of the table and each column's role in a grid."""
