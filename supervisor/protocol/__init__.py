"""The Dataspeed CAN protocol."""
