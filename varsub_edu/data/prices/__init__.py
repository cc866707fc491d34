"""Price files, read as they come from a vendor or a spreadsheet.

`source` turns a file into a `Grid` of text, through `delimited` or `workbook`. `layout` finds the
header in it and `columns` the prices. `dates` and `numbers` parse them, `table` puts one file's
result together, and `reader` joins the files.
"""

from varsub_edu.data.prices.reader import read_prices

__all__ = ["read_prices"]
