"""What everyone signed in can read and try: the schedules of charges, and the calculators."""
