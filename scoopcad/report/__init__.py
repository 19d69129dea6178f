"""Results for people: the summary, pictures and the HTML page."""
