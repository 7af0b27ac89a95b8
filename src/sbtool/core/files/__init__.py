"""Files on a disk: reading by offset, the safe writers, locks and archives."""
