"""The results store, which holds runs and cubes, and what they rest on."""
