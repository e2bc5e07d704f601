"""`Guard`: a client in the user's program, and a server in the control loop."""
