"""FORTRAN IV formatted input and output."""
