"""Three whole searches, one to a file. Read `tree`, then `batched`, then `graph`."""
