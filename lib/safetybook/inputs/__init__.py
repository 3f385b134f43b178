"""Users' files in, checked facts out."""
