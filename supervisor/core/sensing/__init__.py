"""Stage 1: frames become what is believed about the kit and the car. Its state is `Beliefs`."""
