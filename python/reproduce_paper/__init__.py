"""Reruns the paper of Shen, Liu and Su, and redraws its figures and tables."""
