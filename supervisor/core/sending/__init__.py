"""Stage 4: states and targets become the frames that are due. Its state is `Sent`."""
