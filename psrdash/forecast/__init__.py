"""Will one binary be found and its mass measured, and when? The words are in `text.forecast`."""

# Beyond this fractional error, a linear forecast no longer describes a measurement.
LINEAR_LIMIT = 0.3
