"""Hold a listing to a transcript of an old printout."""
