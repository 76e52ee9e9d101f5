"""Reads the three kinds of workbook: .xlsx, .xls and .ods."""
