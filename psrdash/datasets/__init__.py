"""What ships with psrdash: the catalog, the real pulsars, their posteriors and the fits."""
