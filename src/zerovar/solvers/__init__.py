"""One function for each family of models, which picks a method and decides when to stop."""
