"""Appendix B: the foundries' published measurements, their study and its recorded summary."""
