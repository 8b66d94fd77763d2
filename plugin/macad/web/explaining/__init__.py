"""What stands behind one result, worked out again for its page."""
