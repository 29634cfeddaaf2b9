"""Connected devices: finding them, and reading and writing them safely."""
