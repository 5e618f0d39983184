"""Users' files to models."""
