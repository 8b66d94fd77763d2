"""What the records say against themselves or against the model. A module a kind."""
