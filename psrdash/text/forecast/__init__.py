"""Every sentence, note, table and snippet that is made from the forecast of one binary."""
