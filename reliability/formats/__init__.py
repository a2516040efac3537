"""File formats of diagrams and fault trees: JSON, Open-PSA and PDF."""
