"""The house style, and a module of figures and explorers for each chapter."""
