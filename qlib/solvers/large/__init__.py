"""Closed networks that are too large for convolution and MVA: chapter 12."""
