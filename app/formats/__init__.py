"""Outside formats, to and from the vocabulary."""
