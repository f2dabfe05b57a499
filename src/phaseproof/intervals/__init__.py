"""Every zero of some equations within a box, by interval arithmetic. It needs no polynomials."""
