"""Each module draws one family of figures, on the sheets of `canvas`."""
