"""Tables of numbers, as spreadsheets and trackers save them.

The readers in `tracks` and `positions` hand their arguments to `reading.read_table`. It checks them
(`options`), takes the lines of a text file or a `workbook`, finds the delimiter and the headings
(`layout`, `headings`), and decides what each column holds (`columns`). From the resulting `table`,
a reader takes times and coordinates (`measurements`).
"""
