"""People's files in; spreadsheets, charts and layers out."""
