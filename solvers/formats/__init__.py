"""Readers for model and matrix files. Decimals are read exactly, and a file is read whole or not at all."""
