"""The first screen for each question: an answer in plain words, a chart, how far to trust it."""
