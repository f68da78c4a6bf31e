"""Plots of PhononGSIS's output directories."""
