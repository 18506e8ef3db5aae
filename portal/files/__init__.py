"""Reading and writing people's CSV and XLSX files."""
