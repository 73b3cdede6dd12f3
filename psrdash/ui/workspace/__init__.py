"""What a URL cannot hold: a visitor's uploads, added pulsars and kept fits."""
