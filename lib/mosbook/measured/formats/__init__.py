"""The formats of measurement files. A file passes through four steps.

1. `text` or `workbook` turns its bytes into lines.
2. `table` (with `layout`), `mdm`, `easyexpert`, `sentaurus` or `spice` turns those into a
   `plain.Table` of cells.
3. `columns` says which column is which quantity, from `headings` or else by `inference`. Where it
   cannot, `advice` words the refusal.
4. `values` gives the points in SI units, from `readings` and the settings in the `title`.
"""
