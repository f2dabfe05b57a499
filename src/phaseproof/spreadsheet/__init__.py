"""Tables of parameter sets, as spreadsheets and scripts save them."""
