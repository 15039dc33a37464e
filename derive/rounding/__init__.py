"""Keep the digits of a user's tensor: bound the round-off, and add precision where it is needed."""
