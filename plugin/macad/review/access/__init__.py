"""Who may use the pages and the API: roles, users, tokens and sessions."""
