"""Figures from the result files of dynseq-bench."""
