"""What is to be explained: the data, its terms, its splits and its Gram matrices."""
