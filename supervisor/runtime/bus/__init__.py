"""Opens, reads and writes a CAN bus, and notices when it fails."""
