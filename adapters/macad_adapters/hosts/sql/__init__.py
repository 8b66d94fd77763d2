"""Any database, through the site's own queries."""
