"""A PyPSA network in, dispatch tables out."""
