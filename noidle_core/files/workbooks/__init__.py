"""Reads the four kinds of workbook: .xlsx, .xlsb, .xls and .ods."""
