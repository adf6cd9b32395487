"""Lin–Kernighan with Or-opt moves and kicks, on both cores."""
