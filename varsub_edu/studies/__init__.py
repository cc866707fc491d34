"""The experiments of the four works, and their recorded results."""
