"""The store's tables, and what is kept in them and read from them."""
