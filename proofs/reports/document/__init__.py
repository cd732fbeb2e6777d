"""What every report is made of, and its three renderings. Nothing here knows about results."""
