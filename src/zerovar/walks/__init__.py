"""Random walks and single-server queues, with light and heavy tails."""
