"""Machine code for one model's equations, which works on many trajectories with each instruction."""
