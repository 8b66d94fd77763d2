"""Reading and writing what is not a host: databases, a site's small files, spreadsheets."""
