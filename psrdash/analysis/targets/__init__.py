"""Which known binaries to time: who stands, what each could give, and how the hours are divided."""
