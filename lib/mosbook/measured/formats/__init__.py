"""The formats of measurement files.

Each of `table`, `mdm`, `easyexpert`, `sentaurus` and `spice` turns lines of text into the same
`plain.Table`, and `workbook` turns sheets into such lines. `columns` then says which column is
which quantity, and `values` gives their numbers in SI units.
"""
