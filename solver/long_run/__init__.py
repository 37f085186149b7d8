"""The long-run effect: a planned network with its storage, less the same planned without."""
