"""Timetables in spreadsheets and CSV files, and a whole case as a workbook."""

from app.formats.workbook.writer import write_case_workbook

__all__ = ["write_case_workbook"]
