"""A result as files: the workbook, tables, charts, layers and the report."""
