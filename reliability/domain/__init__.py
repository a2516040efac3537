"""Block diagrams as immutable values: structure, components and the text form."""
