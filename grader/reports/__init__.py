"""What people and other systems read: terminal tables, pages, spreadsheets, JSON and LMS files."""
