"""Reading frames: which axis is which, chunks of arrays and files, and the forms of decisions."""
