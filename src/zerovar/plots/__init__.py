"""One module per result: table in, figure out."""
