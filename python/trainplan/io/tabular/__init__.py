"""Any table (text, workbook, Parquet or frame) as named columns with row numbers."""
