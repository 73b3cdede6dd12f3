"""Every sentence, table and snippet that is made from a result."""
