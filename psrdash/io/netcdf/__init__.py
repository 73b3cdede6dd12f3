"""The NetCDF files: catalogs, posteriors, fits and selection functions."""
