"""Marking a class: assignments, submissions, marks and the files that report them."""
