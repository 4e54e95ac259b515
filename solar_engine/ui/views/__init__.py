"""The parts of the pages. Each shows one aspect of the data or of a result."""
