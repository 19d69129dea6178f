"""Stress in the real solid: meshed by Gmsh, solved by CalculiX, in millimetres and newtons."""
