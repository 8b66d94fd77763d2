"""Reading and writing what is not a host: databases, rule and wording files, spreadsheets."""
