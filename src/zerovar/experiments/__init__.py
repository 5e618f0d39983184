"""One module per result: settings in, table out."""
