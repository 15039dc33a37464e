"""Tables of numbers, as spreadsheets and trackers save them."""
