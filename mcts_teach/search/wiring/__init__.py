"""What puts the ideas together: the three searches, their options and their result."""
