"""The MicroBrute, whose frames are its own."""
