"""What is known of the terms, whichever methods ran: probabilities, sets and their tests."""
