"""What a person changes through the pages or the API, and who may."""
