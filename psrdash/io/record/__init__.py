"""The one reading of a pulsar: par files, rows and forms share its keys and what they mean."""
