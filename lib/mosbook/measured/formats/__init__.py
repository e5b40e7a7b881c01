"""The formats of measurement files, one to a module, and what they share."""
