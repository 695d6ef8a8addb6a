"""Ships and their movements: vessels, transits, cleaning, arrivals and traffic rules."""
