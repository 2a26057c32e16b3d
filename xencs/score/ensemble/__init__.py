"""Who plays what: from the layers of a piece to its people."""
