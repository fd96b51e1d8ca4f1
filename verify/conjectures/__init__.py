"""Theorems, and claims about whole classes: their instances, their proofs and their counterexamples."""
