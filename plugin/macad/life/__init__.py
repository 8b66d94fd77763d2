"""What is believed of a part's life, and the failures and jobs that follow at an interval."""
