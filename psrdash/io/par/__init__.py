"""Par files, as tempo, tempo2, PINT and the ATNF catalogue write them."""
