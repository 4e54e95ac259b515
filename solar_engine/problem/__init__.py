"""What is to be explained: the rows or their moments, the terms, and the splits."""
